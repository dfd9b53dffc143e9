// The slider beside a number. It is for the pointer: keyboards and screen readers have the number itself.

import { el } from "./dom.js";
import { clamp } from "./format.js";

const STEPS = 1000;
const WIDE_RATIO = 50;

/** A range that spans orders of magnitude is logarithmic. `.set(value)` moves it. */
export function slider({ min, max, isInteger, onInput }) {
  const [warp, unwarp] = min > 0 && max / min > WIDE_RATIO ? [Math.log, Math.exp] : [Number, Number];
  const span = warp(max) - warp(min);
  const element = el("input", { type: "range", min: 0, max: STEPS, tabindex: -1, "aria-hidden": "true" });
  element.addEventListener("input", () => {
    const value = unwarp(warp(min) + (span * element.value) / STEPS);
    onInput(clamp(isInteger ? Math.round(value) : Number(value.toPrecision(2)), min, max));
  });
  element.set = (value) => (element.value = ((warp(value) - warp(min)) / span) * STEPS);
  return element;
}
