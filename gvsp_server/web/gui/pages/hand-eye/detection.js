// The second step: checking that the grid is detected.

import { button } from "../../parts/buttons.js";
import { card, notice, split } from "../../parts/layout.js";
import { parameterCard } from "../../parts/parameters.js";
import { imageView } from "../../parts/preview.js";
import { printableGrid } from "../wizard/grid.js";
import { keepLooking, verdict } from "../wizard/looks.js";
import { showDetection } from "../wizard/overlay.js";
import { stepBar } from "../wizard/steps.js";
import { WIZARD } from "./node.js";

const EXPOSURE = ["exp_control", "exp_auto_mode", "exp_max", "exp_auto_average_max", "exp_value", "gain_value"];

export function detectionStep(page, session) {
  const hint = "Each square should get a green check mark, and none should be red.";
  const exposure = parameterCard(page, "rc_stereocamera", "Camera", { only: EXPOSURE, canSave: false });
  return [
    split(
      [card({ title: "Grid detection", hint }, liveDetection(page), printableGrid())],
      [session.simulator?.setUpCard(page), exposure]),
    stepBar((options) => [
      button("Back", () => session.enter("status"), options),
      button("Next", () => session.enter("record"), { ...options, kind: "primary" }),
    ]),
  ];
}

/** The left image, and a notice of what was found in it. */
export function liveDetection(page) {
  const [view, finding] = [imageView("Left camera", page.state.camera), notice("Looking for the grid…", "neutral")];
  view.classList.add("live");
  keepLooking(page, WIZARD, (look) => {
    for (const picture of look.pictures) showDetection(view, picture);
    finding.set(...verdict(look));
  });
  return [view, finding];
}
