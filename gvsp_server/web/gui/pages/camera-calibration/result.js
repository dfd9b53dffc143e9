// The last step: computing the calibration, judging it, and saving it.

import { button, confirm } from "../../parts/buttons.js";
import { el } from "../../parts/dom.js";
import { quantity, sentence } from "../../parts/format.js";
import { card, figures, notice, row, split } from "../../parts/layout.js";
import { callService } from "../../shell/rest.js";
import { gridSizeFields } from "../wizard/grid.js";
import { stepBar } from "../wizard/steps.js";
import { cancelButton, GOOD_ERROR_PX, NODE } from "./node.js";

export function resultStep(page, session) {
  const [values, judgement] = [figures(), notice()];
  let result = null;
  let save;

  function show(newResult) {
    result = newResult;
    const { baseline, left, right } = result?.calibration ?? {};
    values.set({
      "Reprojection error": quantity(result?.error, "px", 2),
      "Baseline": quantity(baseline * 1000, "mm", 2),
      "Left focal length": quantity(left?.fx, "px"),
      "Right focal length": quantity(right?.fx, "px"),
    });
    judgement.set(...judge(result));
    save.disabled = !result;
    compute.classList.toggle("primary", !result);
  }

  const compute = button("Compute calibration", async () => {
    show(null);
    show(await callService(NODE, "compute_calibration"));
  });
  const bar = stepBar((options) => [
    cancelButton(session, options),
    button("Start over", () => startOver(session), options),
    (save = button("Save calibration", () => saveResult(result, session), { ...options, kind: "primary" })),
  ]);
  const size = el("fieldset", { onchange: () => show(null) }, gridSizeFields(page, NODE));
  show(null);
  if (session.calibration.now.status.state === "computed") compute.click();
  return [
    split(
      [card({ title: "Result", hint: "It applies once it is saved." }, values, judgement, row(compute))],
      [card({ title: "Grid", hint: "If its size was wrong, put it right and compute again." }, size)]),
    bar,
  ];
}

async function startOver(session) {
  const explanation = "The views that were taken are dropped, and the calibration begins anew with the mono step.";
  if (await confirm("Start over?", explanation, "Start over")) await session.enter("mono");
}

function judge(result) {
  if (!result) return ["All views are taken.", "neutral"];
  if (result.doubts.length) return [result.doubts.map(sentence).join(" "), "warning"];
  return [`The result is plausible, and its error is below ${GOOD_ERROR_PX} px.`, "good"];
}

async function saveResult({ doubts }, { calibration, outcome, simulator }) {
  const force = doubts.length > 0;
  if (force && !(await confirm("Save a doubtful calibration?", doubts.map(sentence).join(" "), "Save anyway"))) return;
  const { return_code } = await callService(NODE, "save_calibration", { force });
  outcome.set(`The calibration is saved. ${sentence(return_code.message)}`);
  await simulator?.tidy();
  await calibration.refresh();
}
