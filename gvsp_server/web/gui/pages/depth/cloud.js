// The point cloud, to be turned with the pointer or the keys.

import { steerByArrows } from "../../parts/arrows.js";
import { button } from "../../parts/buttons.js";
import { el, setText } from "../../parts/dom.js";
import { clamp } from "../../parts/format.js";
import { card } from "../../parts/layout.js";
import { render, unproject } from "./points.js";

const SIZE = { width: 800, height: 500 };
const FIRST_VIEW = { yaw: -0.25, pitch: 0.1, zoom: 0.85, pivotM: null };
const TURN_PER_PX = 0.006;
const TURN_PER_KEY = 0.1;
const ZOOM_STEP = 1.2;
const ZOOM_KEYS = { "+": ZOOM_STEP, "=": ZOOM_STEP, "-": 1 / ZOOM_STEP };
const HINT = "Drag or use the arrow keys to turn it; + and − zoom.";

export function cloudCard(page) {
  const [canvas, note] = [el("canvas", SIZE), el("p", { class: "preview-note" }, "Waiting for depth…")];
  const stage = el("div", { class: "stage cloud" }, canvas, note);
  const context = canvas.getContext("2d");
  const image = context.createImageData(SIZE.width, SIZE.height);
  let view = FIRST_VIEW;
  let cloud = null;
  let frameRequest = 0;
  let grip = null;

  function change(changes) {
    view = { ...view, ...changes };
    cancelAnimationFrame(frameRequest);
    frameRequest = requestAnimationFrame(() => {
      if (!cloud) return;
      view.pivotM ||= cloud.medianM;
      render(image, cloud, view);
      context.putImageData(image, 0, 0);
    });
  }

  const turn = (right, down) => change({ yaw: view.yaw + right, pitch: clamp(view.pitch + down, -1.55, 1.55) });
  const zoom = (factor) => change({ zoom: clamp(view.zoom * factor, 0.2, 8) });

  stage.addEventListener("pointerdown", (event) => {
    grip = event;
    stage.setPointerCapture(event.pointerId);
  });
  stage.addEventListener("pointermove", (event) => {
    if (grip?.pointerId !== event.pointerId) return;
    turn((event.clientX - grip.clientX) * TURN_PER_PX, (event.clientY - grip.clientY) * TURN_PER_PX);
    grip = event;
  });
  stage.addEventListener("lostpointercapture", () => (grip = null));
  stage.addEventListener("keydown", ({ key }) => key in ZOOM_KEYS && zoom(ZOOM_KEYS[key]));
  steerByArrows(stage, `Point cloud. ${HINT}`, (dx, dy) => turn(dx * TURN_PER_KEY, dy * TURN_PER_KEY));

  page.watch("cloud", stage, (picture) => {
    cloud = unproject(picture);
    setText(note, `${cloud.count.toLocaleString("en")} points`);
    change({});
  });
  const zoomButton = (label, ariaLabel, factor) => Object.assign(button(label, () => zoom(factor)), { ariaLabel });
  const actions = [
    zoomButton("−", "Zoom out", 1 / ZOOM_STEP),
    zoomButton("+", "Zoom in", ZOOM_STEP),
    button("Centre view", () => change(FIRST_VIEW)),
  ];
  return card({ title: "Point cloud", hint: HINT, actions }, stage);
}
