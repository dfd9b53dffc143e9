// The node of the camera calibration, and what all steps say of it.

import { button, confirm } from "../../parts/buttons.js";

export const NODE = "rc_stereocalib";
export const WIZARD = "/gui/wizards/camera";
export const GOOD_ERROR_PX = 0.5;

export function cancelButton(session, options) {
  return button("Cancel", async () => {
    const explanation = "The views that were taken are dropped. The calibration in force stays as it is.";
    if (await confirm("Give up this calibration?", explanation, "Give up")) await session.enter("idle");
  }, options);
}
