// A slot as a tile: the view that is suggested for it, and the image and the pose that it holds.

import { button } from "../../parts/buttons.js";
import { el, setText, svg } from "../../parts/dom.js";
import { badge } from "../../parts/layout.js";
import { imageView } from "../../parts/preview.js";
import { ApiError, get } from "../../shell/rest.js";
import { polygon } from "../wizard/overlay.js";
import { WIZARD } from "./node.js";
import { chosenFormat, FORMATS, rounded } from "./poses.js";

export const SLOT_NAMES = ["Close", "Far"].flatMap((distance) => [1, 2, 3, 4].map((n) => `${distance} view ${n}`));

/** `.set(stored or undefined, isSelected)` brings it up to date. */
export function slotTile(slot, view, { onSelect, onDelete, feedback }) {
  const name = SLOT_NAMES[slot];
  const [state, pose] = [badge(), el("p", { class: "slot-pose" })];
  const image = imageView(`The image of ${name.toLowerCase()}`);
  const choice = el("button", { class: "slot-choice", type: "button", "aria-label": name, onclick: onSelect },
    el("span", { class: "slot-images" }, image.stage, viewFigure(view)), el("strong", {}, name));
  const deletion = button("Delete", onDelete, { kind: "quiet", feedback });
  const element = el("li", { class: "slot" }, choice, el("div", { class: "slot-state" }, state, deletion), pose);
  let imageId;
  deletion.ariaLabel = `Delete ${name.toLowerCase()}`;

  async function loadImage(id) {
    imageId = id;
    try {
      const picture = await get(`${WIZARD}/images/${slot}`);
      if (imageId === id) image.show(picture);
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      imageId = undefined;
    }
  }

  element.set = (stored, isSelected) => {
    choice.ariaPressed = String(isSelected);
    element.classList.toggle("is-stored", Boolean(stored));
    deletion.hidden = image.stage.hidden = !stored;
    state.set(...(!stored ? ["Empty"] : stored.overexposed ? ["Overexposed", "warning"] : ["Stored", "good"]));
    setText(pose, stored ? poseText(stored.pose) : "");
    if (stored && stored.image_id !== imageId) loadImage(stored.image_id);
  };
  return element;
}

function poseText(pose) {
  const format = chosenFormat.get();
  const texts = rounded(pose, format).map((value, index) => value.toFixed(FORMATS[format][index].decimals - 2));
  return `${texts.slice(0, 3).join("  ")}\n${texts.slice(3).join("  ")}`;
}

/** The grid as the camera should see it. */
function viewFigure({ plate, squares, mark }) {
  const shape = (kind, corners) => polygon(kind, corners.map(([x, y]) => ({ x, y })));
  return svg("svg", { class: "view-figure", viewBox: "-0.6 -0.45 1.2 0.9", "aria-hidden": "true" },
    shape("paper", plate), squares.map((square) => shape("ink", square)), shape("paper", mark));
}
