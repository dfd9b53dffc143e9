// The parts of the device that fail at present, above every page.

import { el } from "../parts/dom.js";
import { sentence } from "../parts/format.js";
import { notice } from "../parts/layout.js";

/** `.update(failures)` takes those of /gui/state. */
export function failureNotices() {
  const element = el("aside", { class: "failures", "aria-label": "Failures", hidden: true });
  element.update = (failures) => {
    element.hidden = failures.length === 0;
    while (element.children.length > failures.length) element.lastChild.remove();
    while (element.children.length < failures.length) element.append(notice());
    failures.forEach(({ name, last_error: cause }, index) =>
      element.children[index].set(sentence(`${name} fails, and is tried again: ${cause}`), "bad"));
  };
  return element;
}
