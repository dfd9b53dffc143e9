// The last step: the settings, computing the calibration, and saving it.

import { button } from "../../parts/buttons.js";
import { el } from "../../parts/dom.js";
import { numberField, selectField, textField } from "../../parts/fields.js";
import { card, emptyState, feedback, notice, row, split, stack } from "../../parts/layout.js";
import { parametersSent, setParameters } from "../../shell/rest.js";
import { gridSizeFields, PRINTED_GRID } from "../wizard/grid.js";
import { memory } from "../wizard/memory.js";
import { parameterField } from "../wizard/parameters.js";
import { stepBar } from "../wizard/steps.js";
import { call, MOUNTINGS, NODE, ROBOT_AXES } from "./node.js";
import { fromPlacement } from "./poses.js";
import { resultView } from "./result.js";

const ALL_IS_WELL = "The calibration is successful.";
const wasComputed = memory("hand-eye.computed", false);

export function computeStep(page, session) {
  const { calibration } = session;
  const [result, line] = [stack(), feedback()];
  const inputs = () => JSON.stringify([calibration.now.parameters, calibration.now.slots]);
  let computedFrom = null;
  let save;

  function show(computed) {
    computedFrom = computed ? computed.inputs : null;
    result.replaceChildren(computed ? resultCard(computed, calibration.now.robot) : nothingComputed());
    save.disabled = !computed;
    compute.classList.toggle("primary", !computed);
    wasComputed.set(Boolean(computed));
  }

  const compute = button("Compute calibration", async () => {
    show(null);
    await parametersSent();
    await calibration.refresh();
    const response = await call("calibrate");
    show({ ...response, pose: await fromPlacement(response.pose), inputs: inputs() });
  }, { feedback: line });
  const settings = settingsForm(page);
  const bar = stepBar((options) => [
    button("Back", () => session.enter("record"), options),
    (save = button("Save calibration", () => saveResult(session), { ...options, kind: "primary" })),
  ]);
  settings.addEventListener("change", () => show(null));
  calibration.onChange(page, () => computedFrom && computedFrom !== inputs() && show(null));
  if (wasComputed.get()) compute.click();
  else show(null);
  const layout = split([card("Settings", settings, row(compute, line))], [result]);
  layout.classList.add("side-first");
  return [layout, bar];
}

function nothingComputed() {
  return emptyState("No result yet", "Check the settings, and compute. A wrong one can be mended without new images.");
}

function resultCard(computed, robot) {
  const message = notice(computed.message, computed.message === ALL_IS_WELL ? "good" : "warning");
  return card({ title: "Result", hint: "It counts once it is saved." }, message, resultView(computed, robot));
}

async function saveResult({ calibration, enter, outcome }) {
  await call("save_calibration");
  wasComputed.set(false);
  await calibration.refresh();
  enter("status");
  outcome.set("The calibration is saved.");
}

function settingsForm(page) {
  const field = (name, makeField, options) => parameterField(page, NODE, name, makeField, options);
  const offset = field("tcp_offset", numberField, { label: "TCP offset" });
  const printed = button("Use the printed grid's size", async () => void (await setParameters(NODE, PRINTED_GRID)));
  const printedRow = row(printed);
  page.onState(({ nodes }) => {
    const { tcp_rotation_axis, grid_width, grid_height } = nodes[NODE].values;
    offset.hidden = tcp_rotation_axis < 0;
    printedRow.hidden = grid_width > 0 && grid_height > 0;
  });
  return el("div", { class: "form" },
    el("fieldset", {}, el("legend", {}, "Grid"), gridSizeFields(page, NODE), printedRow,
      field("tag_ids", textField, { label: "AprilTags", placeholder: "None" })),
    el("fieldset", {}, el("legend", {}, "Robot"),
      field("robot_mounted", selectField, { label: "Camera", choices: MOUNTINGS, parse: JSON.parse }),
      field("tcp_rotation_axis", selectField, { label: "Kinematics", choices: ROBOT_AXES, parse: Number }),
      offset));
}
