// The distance under the cursor, measured in the full depth image.

import { steerByArrows } from "../../parts/arrows.js";
import { el, setText } from "../../parts/dom.js";
import { clamp, quantity } from "../../parts/format.js";
import { get } from "../../shell/rest.js";

const INTERVAL_MS = 250;
const KEY_STEP = 0.02;
const INVITATION = "Point at an image to measure a distance.";

/** Returns the readout. The place is in shares of width and height, and is marked in all views. */
export function probe(page, views) {
  const [distance, details] = [el("strong"), el("span", { class: "muted" }, INVITATION)];
  const markers = views.map((view) => view.stage.appendChild(el("span", { class: "marker", hidden: true })));
  let place = null;

  function tell(headline, text) {
    setText(distance, headline);
    setText(details, text);
  }

  function moveTo(newPlace) {
    place = newPlace;
    for (const marker of markers) {
      marker.hidden = !place;
      if (place) Object.assign(marker.style, { left: `${place.x * 100}%`, top: `${place.y * 100}%` });
    }
    if (!place) tell("", INVITATION);
  }

  for (const view of views) {
    const follow = (event) => {
      const { x, y } = view.pointAt(event);
      moveTo({ x: x / view.size.width, y: y / view.size.height });
    };
    view.stage.addEventListener("pointermove", follow);
    view.stage.addEventListener("pointerdown", follow);
    view.stage.addEventListener("pointerleave", ({ pointerType }) => pointerType === "mouse" && moveTo(null));
  }
  steerByArrows(views[0].stage, "Distance probe. Arrow keys move it.", (dx, dy) => {
    const { x, y } = place ?? { x: 0.5, y: 0.5 };
    moveTo({ x: clamp(x + dx * KEY_STEP, 0, 1), y: clamp(y + dy * KEY_STEP, 0, 1) });
  });
  views[0].stage.addEventListener("blur", () => moveTo(null));

  page.poll(async () => {
    if (!place || !page.state.depth?.latency) return; // no depth image yet
    const point = await get(`/gui/depth/point?${new URLSearchParams(place)}`);
    if (place) tell(...described(point));
  }, INTERVAL_MS);
  return el("output", { class: "readout", "aria-label": "Distance" }, distance, details);
}

function described({ is_measured, point_m, error_m, confidence, disparity_px }) {
  if (!is_measured) return ["", "Nothing is measured here."];
  const [x, y, z] = point_m.map((part) => quantity(part, "m", 3));
  const details = [
    `± ${quantity(error_m * 1000, "mm")}`,
    `x ${x}`,
    `y ${y}`,
    `disparity ${quantity(disparity_px, "px", 2)}`,
    `confidence ${quantity(confidence * 100, "%", 0)}`,
  ];
  return [z, details.join(" · ")];
}
