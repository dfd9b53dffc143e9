// The region that automatic exposure looks at, drawn over the left image.

import { steerByArrows } from "../../parts/arrows.js";
import { button } from "../../parts/buttons.js";
import { el, setText, svg } from "../../parts/dom.js";
import { clamp } from "../../parts/format.js";
import { feedback, row } from "../../parts/layout.js";
import { obstacle } from "../../parts/parameters.js";
import { setParameters } from "../../shell/rest.js";

const NODE = "rc_stereocamera";
const PARAMETERS = { x: "exp_offset_x", y: "exp_offset_y", width: "exp_width", height: "exp_height" };
const WHOLE_IMAGE = { x: 0, y: 0, width: 0, height: 0 };
const KEY_STEPS = 40;
const LEAST_PX = 4;
const KEYS = "Arrow keys move it, with Shift they resize it, and Delete clears it.";

/** Makes the view draggable, and returns the row that explains it. */
export function exposureRegion(page, view) {
  const [outline, line, hint] = [svg("rect", { class: "region" }), feedback(), el("p", { class: "muted hint" })];
  const clear = button("Clear region", () => send(WHOLE_IMAGE), { feedback: line });
  let region = WHOLE_IMAGE;
  let anchor = null;
  let sending = Promise.resolve();
  let unsent = 0;
  let isEditable = false;

  function draw(newRegion) {
    region = newRegion;
    for (const [name, value] of Object.entries(region)) outline.setAttribute(name, value);
  }

  /** One after the other, so that the last key pressed counts. */
  function send(newRegion) {
    draw(newRegion);
    unsent += 1;
    const values = Object.fromEntries(Object.entries(PARAMETERS).map(([side, name]) => [name, newRegion[side]]));
    sending = sending.then(() => setParameters(NODE, values)).then(line.clear, line.fail).finally(() => {
      unsent -= 1;
      page.refresh();
    });
    return sending;
  }

  view.stage.addEventListener("pointerdown", (event) => {
    if (!isEditable || event.button !== 0) return;
    anchor = view.pointAt(event);
    view.stage.setPointerCapture(event.pointerId);
  });
  view.stage.addEventListener("pointermove", (event) => {
    if (anchor) draw(between(anchor, view.pointAt(event), view.size));
  });
  view.stage.addEventListener("pointerup", (event) => {
    const drawn = anchor && between(anchor, view.pointAt(event), view.size);
    if (drawn && Math.min(drawn.width, drawn.height) >= LEAST_PX) send(drawn);
  });
  view.stage.addEventListener("lostpointercapture", () => (anchor = null));
  view.stage.addEventListener("keydown", ({ key }) => isEditable && key === "Delete" && send(WHOLE_IMAGE));
  steerByArrows(view.stage, `Exposure region. ${KEYS}`, (dx, dy, { shiftKey }) =>
    isEditable && send(nudged(region, dx, dy, shiftKey, view.size)));
  view.overlay.append(outline);

  page.onState((state) => {
    const { values } = state.nodes[NODE];
    const stored = Object.fromEntries(Object.entries(PARAMETERS).map(([side, name]) => [side, values[name]]));
    if (!anchor && !unsent) draw(stored);
    isEditable = values.exp_auto && !obstacle(state, NODE);
    clear.disabled = !isEditable || !(region.width && region.height);
    outline.classList.toggle("unused", !values.exp_auto);
    view.stage.classList.toggle("drawable", isEditable);
    setText(hint, isEditable ? `Drag over the left image to set the exposure region. ${KEYS}`
      : "The exposure region can be drawn while exposure is automatic and not locked.");
  });
  return row(hint, clear, line);
}

function between(a, b, size) {
  const [x, y] = [Math.min(a.x, b.x), Math.min(a.y, b.y)];
  return fitted({ x, y, width: Math.abs(a.x - b.x), height: Math.abs(a.y - b.y) }, size);
}

/** The first key makes a region in the middle. */
function nudged({ x, y, width, height }, dx, dy, isResizing, size) {
  const [stepX, stepY] = [dx, dy].map((sign) => sign * Math.ceil(size.width / KEY_STEPS));
  if (!(width && height)) {
    return fitted({ x: size.width / 4, y: size.height / 4, width: size.width / 2, height: size.height / 2 }, size);
  }
  return fitted(isResizing
    ? { x, y, width: Math.max(width + stepX, LEAST_PX), height: Math.max(height + stepY, LEAST_PX) }
    : { x: x + stepX, y: y + stepY, width, height }, size);
}

function fitted(region, size) {
  const within = (value, most) => clamp(Math.round(value), 0, most);
  const [width, height] = [within(region.width, size.width - 1), within(region.height, size.height - 1)];
  return { x: within(region.x, size.width - width), y: within(region.y, size.height - height), width, height };
}
