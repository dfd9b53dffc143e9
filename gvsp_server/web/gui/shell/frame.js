// What surrounds a page: the navigation, the device's name, and whether it is there.

import { el, icon, setText } from "../parts/dom.js";
import { badge } from "../parts/layout.js";
import { failureNotices } from "./failures.js";
import { PAGES } from "./pages.js";
import { lockNotice } from "./password.js";
import { loanNotice } from "./rig.js";

const byId = (id) => document.getElementById(id);
const PRESENCES = {
  connecting: ["Connecting", "neutral", ""],
  ready: ["Online", "good", ""],
  booting: ["Starting", "warning", "The device is starting. This page goes on when it is ready."],
  unplugged: ["Unplugged", "bad", "The device is gone: its cable is pulled. Plug it in again on the Test bench page."],
  gone: ["Offline", "bad", "The device is gone: it does not answer. This page goes on when it is back."],
};
const [connection, failures, locked, loan] = [badge("Connecting"), failureNotices(), lockNotice(), loanNotice()];

export function buildFrame() {
  for (const group of new Set(PAGES.map((page) => page.group))) {
    const links = PAGES.filter((page) => page.group === group).map((page) =>
      el("a", { href: `#/${page.id}`, onclick: () => openMenu(false) }, icon(page.icon), page.title));
    byId("navigation").append(el("div", { role: "group", "aria-label": group }, el("small", {}, group), links));
  }
  byId("connection").append(connection);
  byId("content").before(failures, locked, loan);
  byId("menu").onclick = () => openMenu(byId("menu").ariaExpanded !== "true");
  byId("skip").onclick = focusPage;
}

function openMenu(isOpen) {
  byId("menu").ariaExpanded = String(isOpen);
}

export function focusPage() {
  byId("title").focus({ preventScroll: true });
  scrollTo(0, 0);
}

/** A question that the old content has asked counts as cancelled. */
export function showContent(...content) {
  document.querySelector("dialog")?.close();
  byId("content").replaceChildren(...content);
}

export function updateFrame(entry, { presence, state }) {
  const [word, tone, explanation] = PRESENCES[presence];
  const name = state?.device.name || state?.device.model || "gvsp-server";
  connection.set(word, tone);
  failures.update(["ready", "booting"].includes(presence) ? state.failures : []);
  locked.update();
  loan.update(entry);
  setText(byId("absence"), explanation);
  byId("absence").dataset.tone = tone;
  byId("content").inert = Boolean(explanation) && !(entry.worksUnplugged && presence === "unplugged");
  setText(byId("title"), entry.title);
  setText(byId("summary"), entry.summary);
  setText(byId("device-name"), name);
  setText(byId("device-serial"), state ? `Serial ${state.device.serial}` : word);
  setText(document.querySelector("title"), `${entry.title} · ${name}`);
  for (const link of byId("navigation").querySelectorAll("a")) {
    link.ariaCurrent = link.hash === `#/${entry.id}` ? "page" : null;
  }
}
