// The wizard of the camera calibration. The node's state says which step is shown, so a reload changes nothing.

import { emptyState, notice } from "../parts/layout.js";
import { callService, setParameters } from "../shell/rest.js";
import { monoStep, stereoStep, verifyStep } from "./camera-calibration/looking.js";
import { NODE, WIZARD } from "./camera-calibration/node.js";
import { resultStep } from "./camera-calibration/result.js";
import { settingsStep } from "./camera-calibration/settings.js";
import { simulatedHelper } from "./camera-calibration/simulator.js";
import { follow } from "./wizard/following.js";
import { lackOfLicence, wizard } from "./wizard/steps.js";

const STEPS = [
  { id: "idle", title: "Settings", build: settingsStep },
  { id: "verify", title: "Verify", build: verifyStep },
  { id: "mono", title: "Mono", build: monoStep },
  { id: "stereo", title: "Stereo", build: stereoStep },
  { id: "complete", title: "Save", build: resultStep },
];

export default async function show(page) {
  const [calibration] = await Promise.all([follow(page, WIZARD), page.stylesheet("wizards")]);
  if (!calibration.now.is_stereo) {
    page.root.append(emptyState("No stereo calibration", "This source has only one camera."));
    return;
  }
  if (!calibration.now.is_licensed) {
    page.root.append(lackOfLicence());
    return;
  }
  const outcome = notice("", "good");
  const session = {
    calibration,
    outcome,
    simulator: calibration.now.is_simulated ? simulatedHelper(page) : null,
    async enter(state) {
      outcome.set("");
      if (state === "mono") await setParameters(NODE, { snap: true });
      await callService(NODE, "change_state", { state });
      if (state === "idle") await session.simulator?.tidy();
      await calibration.refresh();
    },
  };
  const steps = wizard(page, STEPS.map((step) => ({ ...step, build: (own) => step.build(own, session) })));
  calibration.onChange(page, ({ status }) => steps.show(status.state === "computed" ? "complete" : status.state));
  page.root.append(outcome, steps);
}
