// Cards, and the things that show facts in them.

import { el, setText, uniqueId } from "./dom.js";
import { NOTHING, sentence } from "./format.js";

/** The heading is a title, or { title, hint, actions }. */
export function card(heading, ...children) {
  const { title, hint, actions } = typeof heading === "string" ? { title: heading } : heading;
  const id = uniqueId();
  return el("section", { class: "card", "aria-labelledby": id },
    el("header", {},
      el("div", {}, el("h2", { id }, title), hint && el("p", { class: "muted" }, hint)),
      actions && row(actions)),
    children);
}

export const stack = (...children) => el("div", { class: "stack" }, children);
export const row = (...children) => el("div", { class: "row" }, children);
/** Equal columns, as many as fit. */
export const columns = (...children) => el("div", { class: "columns" }, children);
/** A wide column and a narrow one, each a list of cards. */
export const split = (main, side) => el("div", { class: "split" }, stack(main), stack(side));

/** Tones are "neutral", "good", "warning", "bad" and "accent". `.set(text, tone)` changes it. */
export function badge(text, tone) {
  const element = el("span", { class: "badge" });
  element.set = (newText, newTone = "neutral") => {
    setText(element, newText);
    element.dataset.tone = newTone;
  };
  element.set(text, tone);
  return element;
}

/** A box of text that is hidden while it has none. `.set(text, tone)` changes it. */
export function notice(text = "", tone = "accent") {
  const element = el("p", { class: "notice", role: "status" });
  element.set = (newText, newTone = tone) => {
    setText(element, newText);
    element.dataset.tone = newTone;
  };
  element.set(text);
  return element;
}

/** A line beside a control: `.fail(error or text)`, `.succeed(text)`, `.clear()`. */
export function feedback() {
  const element = el("p", { class: "feedback", role: "status", id: uniqueId() });
  const show = (text, tone) => {
    setText(element, sentence(text));
    element.dataset.tone = tone;
  };
  return Object.assign(element, {
    fail: (error) => show(error.message ?? error, "bad"),
    succeed: (text) => show(text, "good"),
    clear: () => show("", "neutral"),
  });
}

/** Labelled values. `.set({ label: text or element })` adds or changes them; null hides one. */
export function facts(values = {}, kind = "facts") {
  const element = el("dl", { class: kind });
  const cells = new Map();
  element.set = (changes) => {
    for (const [label, value] of Object.entries(changes)) {
      if (!cells.has(label)) {
        cells.set(label, el("dd"));
        element.append(el("div", {}, el("dt", {}, label), cells.get(label)));
      }
      const cell = cells.get(label);
      cell.parentElement.hidden = value === null;
      if (!(value instanceof Node)) setText(cell, value === "" ? NOTHING : value ?? NOTHING);
      else if (cell.firstChild !== value) cell.replaceChildren(value);
    }
  };
  element.set(values);
  return element;
}

/** Facts as a row of large figures. */
export const figures = (values) => facts(values, "figures");

/** `.set(rows)` takes lists of texts or elements. It scrolls by itself where it does not fit. */
export function table(headings, { label, empty = "Nothing yet." } = {}) {
  const body = el("tbody");
  const head = el("thead", {}, el("tr", {}, headings.map((heading) => el("th", { scope: "col" }, heading))));
  const element = el("div", { class: "table", tabindex: 0, role: "group", "aria-label": label },
    el("table", {}, head, body));
  const nothing = el("tr", {}, el("td", { class: "nothing", colspan: headings.length }, empty));
  element.set = (rows) => {
    const lines = rows.map((cells) => el("tr", {}, cells.map((cell) => el("td", {}, cell))));
    body.replaceChildren(...(lines.length ? lines : [nothing]));
  };
  element.set([]);
  return element;
}

export function emptyState(title, explanation, ...actions) {
  return el("div", { class: "empty" }, el("h2", {}, title), el("p", {}, explanation), row(actions));
}

export function loading(text = "Loading…") {
  return el("p", { class: "loading", role: "status" }, text);
}

/** It wraps between words, and not at an option's hyphens. */
export function command(text) {
  const words = text.split(" ").map((word, index) => [index > 0 && " ", el("span", {}, word)]);
  return el("pre", { class: "command" }, el("code", {}, words));
}
