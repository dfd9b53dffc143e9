// A wizard's frame: the list of its steps, and the one that is shown.

import { el } from "../../parts/dom.js";
import { emptyState, feedback, row } from "../../parts/layout.js";
import { Page } from "../../shell/page.js";

/**
 * A step is { id, title, build }. `build` gets a page of its own, which is left with the step, and returns the step's
 * elements. `.show(id)` goes to a step.
 */
export function wizard(page, steps) {
  const items = steps.map(({ title }) => el("li", {}, el("span", {}, title)));
  const list = el("ol", { class: "steps", "aria-label": "Steps" }, items);
  const element = el("div", { class: "stack wizard" }, list);
  let shown = null;

  element.show = (id) => {
    if (shown?.id === id || page.signal.aborted) return;
    const index = steps.findIndex((step) => step.id === id);
    const hadFocus = element.contains(document.activeElement);
    shown?.page.leave();
    shown = { id, page: new Page() };
    items.forEach((item, position) => {
      item.ariaCurrent = position === index ? "step" : null;
      item.classList.toggle("is-done", position < index);
    });
    const body = el("div", { class: "stack step", tabindex: -1, role: "group", "aria-label": steps[index].title },
      steps[index].build(shown.page));
    element.replaceChildren(list, body);
    if (hadFocus) body.focus({ preventScroll: true });
    if (list.getBoundingClientRect().top < 0) scrollTo(0, 0);
  };
  page.onLeave(() => shown?.page.leave());
  return element;
}

export function lackOfLicence() {
  return emptyState("No licence", "This calibration needs a licence that the device lacks. See the System page.");
}

/** The bar that ends a step. `buttons` gets the options that send errors there, and gives [back, ...onward]. */
export function stepBar(buttons) {
  const line = feedback();
  const [back, ...onward] = buttons({ feedback: line });
  return el("div", { class: "step-bar" }, row(back), row(onward), line);
}
