// The first step: the grid's size, and the calibration that is in force.

import { button, confirm } from "../../parts/buttons.js";
import { el } from "../../parts/dom.js";
import { quantity, sentence } from "../../parts/format.js";
import { card, figures, notice, row, split } from "../../parts/layout.js";
import { parameterCard } from "../../parts/parameters.js";
import { callService } from "../../shell/rest.js";
import { gridSizeFields, printableGrid } from "../wizard/grid.js";
import { stepBar } from "../wizard/steps.js";
import { NODE } from "./node.js";

export function settingsStep(page, session) {
  const grid = card({ title: "Grid", hint: "Its size, from outer edge to outer edge of the black squares." },
    el("fieldset", {}, gridSizeFields(page, NODE)), printableGrid());
  const selfCalibration = parameterCard(page, NODE, "Self-calibration", {
    only: ["self_calibration", "self_calibration_period"],
  });
  return [
    split([inForceCard(page, session), grid], [selfCalibration, session.simulator?.knockCard()]),
    stepBar((options) => [null, button("Next", () => session.enter("verify"), { ...options, kind: "primary" })]),
  ];
}

function inForceCard(page, { calibration, outcome }) {
  const [values, advice] = [figures(), notice("", "warning")];
  const restore = button("Restore the factory's calibration", async () => {
    const explanation = "The manual calibration and the corrections of self-calibration are removed.";
    if (!(await confirm("Restore the factory's calibration?", explanation, "Restore"))) return;
    const { return_code } = await callService(NODE, "remove_calibration");
    outcome.set(`The factory's calibration applies. ${sentence(return_code.message)}`);
    await calibration.refresh();
  }, { kind: "danger" });

  calibration.onChange(page, ({ status }) => {
    const corrections = Number(status.selfcalib_counter);
    values.set({
      "Origin": status.origin === "manual" ? "Manual" : "Factory",
      "Self-calibration offset": quantity(Number(status.selfcalib_offset), "px", 2),
      "Update counter": corrections,
    });
    advice.set(corrections ? "Self-calibration has had to correct the image rows. Verify the calibration." : "");
    restore.disabled = status.origin !== "manual" && !corrections;
  });
  page.onState(({ camera }) => values.set({ Baseline: quantity(camera.baseline_m * 1000, "mm", 2) }));
  const hint = "The camera comes calibrated. It needs a new calibration only after a hard knock.";
  return card({ title: "Calibration in force", hint }, values, advice, row(restore));
}
