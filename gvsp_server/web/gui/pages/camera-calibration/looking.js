// The steps in which the grid is held before the cameras: verification, mono and stereo calibration.

import { button } from "../../parts/buttons.js";
import { el, setText } from "../../parts/dom.js";
import { numberField } from "../../parts/fields.js";
import { quantity } from "../../parts/format.js";
import { badge, card, columns, figures, notice } from "../../parts/layout.js";
import { imageView } from "../../parts/preview.js";
import { keepLooking, verdict } from "../wizard/looks.js";
import { cross, polygon, showDetection } from "../wizard/overlay.js";
import { parameterField } from "../wizard/parameters.js";
import { stepBar } from "../wizard/steps.js";
import { cancelButton, GOOD_ERROR_PX, NODE, WIZARD } from "./node.js";

const STEREO_POSES = {
  near: "Hold the grid close to the cameras and square to them, with all of it in both images.",
  far: "Hold the grid a metre or more away, square to the cameras, and over the crosses.",
};

export function verifyStep(page, session) {
  const [error, advice] = [figures({ "Calibration error": "" }), notice()];
  const cameras = camerasCard(page, session, "verify", ({ error: errorPx }) => {
    error.set({ "Calibration error": quantity(errorPx ?? NaN, "px", 2) });
    advice.set(...adviceOn(errorPx));
    return { task: "Hold the grid as close as you can, with all of it in both images." };
  });
  return [
    cameras,
    columns(
      card("Verification", el("div", { class: "beside" }, error, advice)),
      session.simulator?.gridCard({ canKnock: true })),
    stepBar((options) => [
      button("Back", () => session.enter("idle"), options),
      button("Calibrate", () => session.enter("mono"), { ...options, kind: "primary" }),
    ]),
  ];
}

function adviceOn(errorPx) {
  if (errorPx === null) return ["The error is computed as soon as both cameras detect the grid.", "neutral"];
  if (errorPx < GOOD_ERROR_PX) return [`That is below ${GOOD_ERROR_PX} px: the camera needs no calibration.`, "good"];
  return ["The camera should be calibrated. First make sure that the grid is flat, and its size right.", "bad"];
}

export function monoStep(page, session) {
  const size = parameterField(page, NODE, "sensitive_area_size", numberField, {
    label: "Size of the areas", hasSlider: true,
  });
  const hint = "Larger ones are easier to hit, and make the result slightly less accurate.";
  const skipping = "A knock seldom harms the lenses: skip this, unless the error stays large.";
  return [
    camerasCard(page, session, "mono", (progress) => ({ task: monoTask(progress.pose_name), count: count(progress) })),
    columns(
      card({ title: "Sensitive areas", hint }, size, el("p", { class: "muted" }, skipping)),
      session.simulator?.gridCard()),
    stepBar((options) => [
      cancelButton(session, options),
      button("Skip monocalibration", () => session.enter("stereo"), options),
    ]),
  ];
}

function monoTask(poseName) {
  const [side, edge] = poseName.split("_");
  const how = edge === "front" ? "straight on" : `with its ${edge} edge nearer`;
  return `Show the grid to the ${side} camera ${how}, and bring each corner into its green area.`;
}

export function stereoStep(page, session) {
  const purpose = "A near view and a far one give the pose of one camera relative to the other. " +
    "Each is taken by itself as soon as the grid is in place, and a dashed outline stays where it was.";
  const describe = (progress) => ({ task: STEREO_POSES[progress.pose_name], count: count(progress) });
  return [
    camerasCard(page, session, "stereo", describe),
    columns(card("Stereo calibration", el("p", { class: "muted" }, purpose)), session.simulator?.gridCard()),
    stepBar((options) => [cancelButton(session, options)]),
  ];
}

const count = ({ poses_done, poses_total }) => `View ${poses_done + 1} of ${poses_total}`;

/** Both cameras' images, live. `describe` gets the progress of each look, and gives { task, count }. */
function camerasCard(page, { calibration, simulator }, state, describe) {
  const views = ["Left camera", "Right camera"].map((label) => imageView(label, page.state.camera));
  const [task, counter] = [el("span", { role: "status" }, "Looking for the grid…"), badge()];
  const finding = notice("Waiting for the first images…", "neutral");
  let [previous, accepted] = [null, []];
  counter.hidden = true;

  keepLooking(page, WIZARD, async (look) => {
    const { progress, pictures } = look;
    if (progress.state !== state) return calibration.refresh();
    const isAccepted = previous !== null && progress.poses_done > previous.poses_done;
    if (isAccepted && state === "stereo") accepted = pictures.map(({ overlay }) => overlay.outline);
    previous = progress;
    pictures.forEach((picture, side) => showDetection(views[side], picture, [
      accepted[side] && polygon("accepted", accepted[side]),
      progress.pose_name === "far" && cross(picture),
    ]));
    const said = describe(progress);
    setText(task, said.task);
    counter.set(said.count ?? "", "accent");
    counter.hidden = !said.count;
    finding.set(...(isAccepted ? ["The view is taken.", "good"] : verdict(look, "Both cameras detect the grid.")));
    await simulator?.suggest(progress);
  });
  return card({ title: task, actions: counter }, el("div", { class: "pair" }, views), finding);
}
