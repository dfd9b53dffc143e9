// The first step: the calibration that is saved.

import { button, confirm } from "../../parts/buttons.js";
import { el } from "../../parts/dom.js";
import { card, emptyState, row, split, stack } from "../../parts/layout.js";
import { printableGrid } from "../wizard/grid.js";
import { stepBar } from "../wizard/steps.js";
import { call } from "./node.js";
import { resultView } from "./result.js";

const PREPARATIONS = [
  "If the robot carries the camera, fix the grid where it cannot move. If the camera is static, fix it to the robot.",
  "Move the robot to eight views of the grid, and enter the pose that its controller shows for each.",
  "Compute the camera's pose, judge its errors, and save it.",
];

export function statusStep(page, session) {
  const saved = stack();
  session.calibration.onChange(page, (now) =>
    saved.replaceChildren(now.saved ? savedCard(now, session) : nothingSaved()));
  const howTo = card("How it works",
    el("ol", { class: "how-to" }, PREPARATIONS.map((text) => el("li", {}, text))), printableGrid());
  return [
    split([saved], [howTo, session.simulator?.leftoverCard(page)]),
    stepBar((options) => [null, button("Next", () => session.enter("detection"), { ...options, kind: "primary" })]),
  ];
}

function nothingSaved() {
  return emptyState("No calibration is saved", "The camera does not yet know where it is, relative to the robot.");
}

function savedCard({ saved, robot }, { calibration, outcome }) {
  const removal = button("Remove calibration", async () => {
    if (!(await confirm("Remove the calibration?", "Poses that are recorded are deleted, too.", "Remove"))) return;
    await call("remove_calibration");
    outcome.set("The calibration is removed.");
    await calibration.refresh();
  }, { kind: "danger" });
  return card("Saved calibration", resultView(saved, robot), row(removal));
}
