// Which colour of the disparity image is which distance.

import { el, setText } from "../../parts/dom.js";

/** `.set(legend)` takes that of a picture, which is null if nothing was measured. */
export function legend() {
  const [bar, marks] = [el("div", { class: "legend-bar" }), el("div", { class: "legend-marks" })];
  const element = el("div", { class: "legend", role: "group", "aria-label": "Distances of the colours" }, bar, marks);
  element.set = (scale) => {
    const texts = scale?.distances_m.map((distance) => `${Number(distance.toPrecision(3))} m`) ?? ["Nothing measured"];
    if (marks.children.length !== texts.length) marks.replaceChildren(...texts.map(() => el("span")));
    texts.forEach((text, index) => setText(marks.children[index], text));
    bar.style.backgroundImage = scale ? `linear-gradient(90deg, ${scale.colours.map((rgb) => `rgb(${rgb})`)})` : "";
  };
  return element;
}
