// The simulated rig, which a wizard borrows. Every other page says so, and can put it back.

import { button } from "../parts/buttons.js";
import { el, setText } from "../parts/dom.js";
import { row } from "../parts/layout.js";
import { device } from "./device.js";
import { PAGES } from "./pages.js";
import { put, remove } from "./rest.js";

const PATH = "/gui/wizards/rig";
let isReturning = false;

/** Holds the rig still for the page of that id. */
export const borrowRig = (borrower) => put(PATH, { borrower });

/** Takes the grid away, and restores the rig's pose and motion, once a `move` that is under way has ended. */
export async function giveRigBack(move) {
  isReturning = true;
  await Promise.allSettled([move]);
  await remove(PATH).finally(() => {
    isReturning = false;
    device.refresh();
  });
}

/** `.update(entry)` takes the page that is shown. */
export function loanNotice() {
  const [text, link] = [el("p"), el("a", { class: "button" }, "Go on calibrating")];
  const element = el("aside", { class: "banner", "data-tone": "accent", "aria-label": "Simulated rig", hidden: true },
    text, row(link, button("Put the rig back", () => giveRigBack())));
  element.update = (entry) => {
    const borrower = PAGES.find(({ id }) => id === device.state?.device.rig_borrower);
    element.hidden = !borrower || borrower === entry || isReturning || device.presence !== "ready";
    if (!borrower) return;
    setText(text, `The ${borrower.title.toLowerCase()} has moved the simulated rig, and holds the grid before it.`);
    link.href = `#/${borrower.id}`;
  };
  return element;
}
