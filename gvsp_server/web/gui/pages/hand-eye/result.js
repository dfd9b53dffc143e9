// Shows a calibration: its errors, its pose in the chosen format, and the simulator's truth beside it.

import { el } from "../../parts/dom.js";
import { quantity } from "../../parts/format.js";
import { figures, stack, table } from "../../parts/layout.js";
import { chosenFormat, formatField, FORMATS, rounded, separation } from "./poses.js";

/** The calibration is a response of the node, with its pose in all formats. `robot` is the simulated one, if any. */
export function resultView(calibration, robot) {
  const truth = robot?.robot_mounted === calibration.robot_mounted ? robot.mounting : null;
  const poses = truth ? [calibration.pose, truth] : [calibration.pose];
  const numbers = table(["Coordinate", "Calibrated", ...(truth ? ["True"] : [])], { label: "The camera's pose" });
  const showAs = (format) => numbers.set(FORMATS[format].map(({ name, unit, decimals }, index) =>
    [name, ...poses.map((pose) => quantity(rounded(pose, format)[index], unit, decimals))]));
  const frame = calibration.robot_mounted
    ? "The camera is on the robot. This is its pose in the frame of the flange."
    : "The camera is static. This is its pose in the frame of the robot's base.";
  numbers.classList.add("pose-table");
  showAs(chosenFormat.get());
  return stack(errors(calibration, truth), el("p", {}, frame), formatField(showAs), numbers, tags(calibration));
}

function errors({ pose, error, translation_error_meter, rotation_error_degree }, truth) {
  const values = figures(error > 0 ? { // one that was set from outside has no errors
    "Translation error": quantity(translation_error_meter * 1000, "mm", 3),
    "Rotation error": quantity(rotation_error_degree, "°", 4),
    "Reprojection error": quantity(error, "px", 2),
  } : {});
  if (truth) {
    const { distanceMm, angleDeg } = separation(pose, truth);
    values.set({
      "Distance from truth": quantity(distanceMm, "mm", 3),
      "Angle from truth": quantity(angleDeg, "°", 4),
    });
  }
  return values.childElementCount > 0 && values;
}

function tags({ tags: located }) {
  const list = table(["Tag", "Size", "X", "Y", "Z"], { label: "AprilTags" });
  list.set(located.map(({ id, size, pose: { position: { x, y, z } } }) =>
    [id, ...[size, x, y, z].map((metres) => quantity(metres * 1000, "mm"))]));
  return located.length > 0 && list;
}
