// Buttons that wait for their action, and say beside them what came of it.

import { device } from "../shell/device.js";
import { ApiError } from "../shell/rest.js";
import { el, uniqueId } from "./dom.js";
import { feedback as makeFeedback, row } from "./layout.js";

/**
 * Kinds are "primary", "danger" and "quiet". The action's ApiError, or a text that it returns, goes to `feedback`;
 * without one, to a line after the button.
 */
export function button(label, action, { kind = "", feedback } = {}) {
  const element = el("button", { class: `button ${kind}`, type: "button", onclick: run }, label);
  const line = feedback ?? makeFeedback();

  async function run() {
    if (element.ariaBusy) return; // not disabled, which would lose the focus
    element.ariaBusy = "true";
    line.clear();
    try {
      const outcome = await action();
      if (typeof outcome === "string") line.succeed(outcome);
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      line.fail(error);
    } finally {
      element.ariaBusy = null;
      if (line.textContent && !line.isConnected) element.parentElement?.append(line);
      device.refresh();
    }
  }

  return element;
}

/** Resolves to whether the user has agreed. Enter goes to the next field, and in the last one agrees. */
export function confirm(question, explanation, verb, ...fields) {
  const id = uniqueId();
  const choice = (label, kind, answer) =>
    el("button", { class: `button ${kind}`, type: "button", onclick: () => dialog.close(answer) }, label);
  const onEnter = (event) => {
    if (event.key !== "Enter") return;
    event.preventDefault(); // or the key would go on to press the button that has asked
    const next = fields[fields.findIndex(({ input }) => input === event.target) + 1];
    if (next) next.input.focus();
    else dialog.close("yes");
  };
  const dialog = el("dialog", { "aria-labelledby": id },
    el("h2", { id }, question),
    el("p", {}, explanation),
    fields.length > 0 && el("div", { class: "form", onkeydown: onEnter }, fields),
    row(choice("Cancel", "", ""), choice(verb, "primary", "yes")));
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.onclose = () => {
      dialog.remove();
      resolve(dialog.returnValue === "yes");
    };
  });
}

/** Lets the user choose a file, and then runs the action on it as `button` does. */
export function fileButton(label, action, { accept, ...options } = {}) {
  const input = el("input", { type: "file", accept, hidden: true });
  const choose = () => new Promise((resolve) => {
    input.value = "";
    input.onchange = input.oncancel = () => resolve(input.files[0]);
    input.click();
  });
  return button(label, async () => {
    const file = await choose();
    return file && action(file);
  }, options);
}
