// SLAM's map, its services and its parameters.

import { button, confirm } from "../../parts/buttons.js";
import { card, feedback, figures, row } from "../../parts/layout.js";
import { parameterForm } from "../../parts/parameters.js";

const NODE = "rc_slam";
const SERVICES = [
  { label: "Save map", service: "save_map", outcome: "The map is saved" },
  { label: "Load map", service: "load_map", outcome: "SLAM will start with the saved map" },
  {
    label: "Reset SLAM", service: "reset", outcome: "Map and trajectory are forgotten",
    warning: ["Reset SLAM?", "It stops, and forgets its map and trajectory. A saved map stays.", "Reset SLAM"],
  },
  {
    label: "Remove map", service: "remove_map", outcome: "The saved map is removed", kind: "danger",
    warning: ["Remove the saved map?", "Its file is deleted. The map in memory stays.", "Remove"],
  },
];

export function slamCard(page, status) {
  const [counts, line] = [figures(), feedback()];
  const buttons = SERVICES.map(({ label, service, outcome, warning, kind }) =>
    button(label, async () => {
      if (warning && !(await confirm(...warning))) return;
      const { return_code } = await status.call(NODE, service);
      return return_code?.value ? return_code.message : outcome;
    }, { kind, feedback: line }));
  status.follow(({ [NODE]: slam }) =>
    counts.set({ "Map frames": slam.map_frames, "Trajectory poses": slam.trajectory_poses }));
  return card({ title: "SLAM", actions: status.badge(NODE) }, counts, row(buttons, line), parameterForm(page, NODE));
}
