// The node of the hand-eye calibration.

import { ApiError, callService } from "../../shell/rest.js";

export const NODE = "rc_hand_eye_calibration";
export const WIZARD = "/gui/wizards/hand_eye";

export const MOUNTINGS = [["true", "On the robot"], ["false", "Static"]];
export const ROBOT_AXES = [
  ["-1", "6 axes"], ["0", "4 axes, about x"], ["1", "4 axes, about y"], ["2", "4 axes, about z"],
];

/** Its services have no return code, but `success` and a message, which is thrown after a failure. */
export async function call(service, args) {
  const response = await callService(NODE, service, args);
  if (!response.success) throw new ApiError(response.message, 200);
  return response;
}
