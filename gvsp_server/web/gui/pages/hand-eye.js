// The wizard of the hand-eye calibration. The poses are in the device, and the tab remembers the step.

import { notice } from "../parts/layout.js";
import { get } from "../shell/rest.js";
import { computeStep } from "./hand-eye/compute.js";
import { detectionStep } from "./hand-eye/detection.js";
import { WIZARD } from "./hand-eye/node.js";
import { recordStep } from "./hand-eye/record.js";
import { simulatedRobot } from "./hand-eye/simulator.js";
import { statusStep } from "./hand-eye/status.js";
import { follow } from "./wizard/following.js";
import { memory } from "./wizard/memory.js";
import { lackOfLicence, wizard } from "./wizard/steps.js";

const STEPS = [
  { id: "status", title: "Status", build: statusStep },
  { id: "detection", title: "Detection", build: detectionStep },
  { id: "record", title: "Poses", build: recordStep },
  { id: "compute", title: "Compute", build: computeStep },
];

export default async function show(page) {
  const [calibration, views] = await Promise.all([
    follow(page, WIZARD), get(`${WIZARD}/views`), page.stylesheet("wizards"),
  ]);
  if (!calibration.now.is_licensed) {
    page.root.append(lackOfLicence());
    return;
  }
  const [step, outcome] = [memory("hand-eye.step", "status"), notice("", "good")];
  const session = {
    calibration,
    views,
    outcome,
    simulator: calibration.now.is_simulated ? simulatedRobot(calibration) : null,
    enter(id) {
      outcome.set("");
      step.set(id);
      steps.show(id);
    },
  };
  const steps = wizard(page, STEPS.map((it) => ({ ...it, build: (own) => it.build(own, session) })));
  const lacksPoses = calibration.now.slots.length < calibration.now.fewest_poses;
  session.enter(step.get() === "compute" && lacksPoses ? "record" : step.get());
  page.root.append(outcome, steps);
}
