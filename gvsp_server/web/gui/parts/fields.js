// Labelled controls. Each takes { label, help, value, onChange }, and is an element with:
//   .value       what it holds; NaN for a number that is none
//   .set(value)  follows the device, unless the user is editing
//   .disable(b), .feedback, .input
// An ApiError of `onChange` appears beside the control.

import { ApiError } from "../shell/rest.js";
import { el, uniqueId } from "./dom.js";
import { parseNumber, plainNumber } from "./format.js";
import { feedback } from "./layout.js";
import { slider } from "./slider.js";

function field({ label, help, value, onChange }, { input, read, write, check = () => "", parts = [input] }) {
  const line = feedback();
  const helpText = help && el("p", { class: "help", id: uniqueId(), hidden: true }, help);
  input.id = uniqueId();
  input.setAttribute("aria-describedby", [line.id, helpText?.id].join(" ").trim());
  const element = el("div", { class: "field" },
    el("div", { class: "field-label" }, el("label", { for: input.id }, label), help && helpButton(label, helpText)),
    el("div", { class: "field-control" }, parts),
    helpText, line);
  let known = value;
  let isEdited = false;
  let pending = 0;

  function complain(problem) {
    input.ariaInvalid = problem ? "true" : null;
    if (problem) line.fail(problem);
    else line.clear();
  }

  async function commit() {
    complain(check());
    if (check()) return;
    isEdited = false;
    pending += 1;
    try {
      await onChange?.(read());
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      line.fail(error);
      if (known !== undefined && !isEdited) write(known);
    } finally {
      pending -= 1;
    }
  }

  function revert() {
    isEdited = false;
    complain("");
    if (known !== undefined) write(known);
  }

  element.addEventListener("input", () => (isEdited = true));
  element.addEventListener("change", commit);
  element.addEventListener("keydown", (event) => event.key === "Escape" && revert());
  element.addEventListener("focusout", () => (isEdited &&= Boolean(check()))); // typed, and then typed back
  element.set = (newValue) => {
    known = newValue;
    if (!isEdited && !pending && read() !== newValue) write(newValue);
  };
  element.disable = (isDisabled = true) => {
    if (isDisabled && !input.disabled) revert();
    for (const control of element.querySelectorAll("input, select")) control.disabled = isDisabled;
  };
  if (value !== undefined) write(value);
  return Object.defineProperty(Object.assign(element, { input, feedback: line }), "value", { get: read });
}

function helpButton(label, text) {
  const toggle = ({ currentTarget }) => {
    text.hidden = !text.hidden;
    currentTarget.ariaExpanded = String(!text.hidden);
  };
  const about = { "aria-label": `Help on ${label}`, "aria-expanded": "false", title: text.textContent };
  return el("button", { class: "help-button", type: "button", onclick: toggle, ...about }, "?");
}

/** Also takes { unit, min, max, isInteger, hasSlider }, and a decimal comma. */
export function numberField({ unit = "", min = -Infinity, max = Infinity, isInteger, hasSlider, ...options }) {
  const input = el("input", { type: "text", inputmode: min >= 0 && "decimal", autocomplete: "off", size: 6 });
  const showNumber = (value) => (input.value = Number.isFinite(value) ? plainNumber(value) : "");
  const track = hasSlider && slider({ min, max, isInteger, onInput: showNumber });
  const read = () => parseNumber(input.value);
  const write = (value) => {
    if (input.value !== plainNumber(value ?? NaN)) showNumber(value);
    if (track) track.set(value);
  };
  const check = () => {
    if (Number.isNaN(read())) return "Enter a number, such as 1.5 or 1,5";
    if (isInteger && !Number.isInteger(read())) return "Enter a whole number";
    return read() < min || read() > max ? `Enter ${rangeText(min, max, unit)}` : "";
  };
  input.addEventListener("change", () => track && !check() && track.set(read()));
  const box = el("span", { class: "number" }, input, el("span", { class: "unit" }, unit));
  return field(options, { input, read, write, check, parts: [track, box] });
}

export function rangeText(min, max, unit) {
  const [low, high] = [min, max].map((limit) => plainNumber(limit));
  const range = max === Infinity ? `at least ${low}` : min === -Infinity ? `at most ${high}` : `${low} to ${high}`;
  return `${range} ${unit}`.trim();
}

export function textField({ placeholder, ...options }) {
  const input = el("input", { type: "text", placeholder, autocomplete: "off", spellcheck: "false" });
  return field(options, { input, read: () => input.value.trim(), write: (value) => (input.value = value) });
}

export function passwordField(options) {
  const input = el("input", { type: "password", autocomplete: "off" });
  return field(options, { input, read: () => input.value, write: (value) => (input.value = value) });
}

/** Choices are texts, or [value, label] pairs. */
export function selectField({ choices, ...options }) {
  const pairs = choices.map((choice) => (Array.isArray(choice) ? choice : [choice, choice]));
  const input = el("select", {}, pairs.map(([value, label]) => el("option", { value }, label)));
  return field(options, { input, read: () => input.value, write: (value) => (input.value = value) });
}

export function switchField(options) {
  const input = el("input", { type: "checkbox", role: "switch" });
  return field(options, { input, read: () => input.checked, write: (value) => (input.checked = value) });
}
