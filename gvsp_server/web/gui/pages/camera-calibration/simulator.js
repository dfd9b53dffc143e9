// Does in the simulator what a person does with a real camera: holding the grid, and dropping the rig.

import { button } from "../../parts/buttons.js";
import { switchField } from "../../parts/fields.js";
import { card, feedback, row } from "../../parts/layout.js";
import { ApiError, put } from "../../shell/rest.js";
import { borrowRig, giveRigBack } from "../../shell/rig.js";
import { NODE } from "./node.js";

/** From here, no furniture hides a grid that is a metre away. */
const CLEAR_VIEW = { position: { x: 0, y: 0, z: 1.6 }, look_at: { x: 0, y: 3, z: 1.6 } };
const PAGE = "camera-calibration";
const KNOCK = { turn_deg: { x: 0.2, y: 0.2, z: 0.2 } };

export function simulatedHelper(page) {
  let [suggestion, placedName, isAutomatic] = [null, null, false];
  let [controls, lastMove] = [null, null];

  const place = () => (lastMove = move());

  async function move() {
    const { grid_width, grid_height } = page.state.nodes[NODE].values;
    const { pose_name, suggested_pose } = suggestion;
    placedName = pose_name;
    await borrowRig(PAGE);
    await put("/sim/pose", CLEAR_VIEW);
    await put("/sim/grid", { pose: suggested_pose, width_m: grid_width, height_m: grid_height });
  }

  async function tidy() {
    const underWay = lastMove;
    [placedName, isAutomatic, lastMove] = [null, false, null];
    if (underWay || page.state.device.rig_borrower === PAGE) await giveRigBack(underWay);
  }

  /** Takes the progress of each look. */
  async function suggest(progress) {
    suggestion = progress;
    controls.placing.disabled = false;
    if (isAutomatic && progress.pose_name !== placedName) await place().catch(failInto(controls.line));
  }

  function gridCard({ canKnock = false } = {}) {
    const line = feedback();
    const placing = Object.assign(button("Place the grid", place, { feedback: line }), { disabled: true });
    const onChange = (isOn) => ([isAutomatic, placedName] = [isOn, null]);
    const automatic = switchField({ label: "Place it for every view", value: isAutomatic, onChange });
    controls = { placing, line };
    const hint = "Carries the rig to a free place, and holds the grid as suggested.";
    return card({ title: "Simulator", hint },
      row(placing, canKnock && knockButtons(line), line), !canKnock && automatic);
  }

  page.onLeave(() => lastMove && tidy().catch(failInto(feedback()))); // a tab that only watched leaves it alone
  return { suggest, tidy, gridCard, knockCard };
}

function knockCard() {
  const line = feedback();
  const hint = "A knock turns the right camera by 0.2° about each axis.";
  return card({ title: "Simulator", hint }, row(knockButtons(line), line));
}

function knockButtons(line) {
  const knocking = (knock, outcome) => () => put("/sim/knock", knock).then(() => outcome);
  return [
    button("Knock the rig", knocking(KNOCK, "The rig is knocked"), { feedback: line }),
    button("Undo the knock", knocking({}, "The rig is as it left the factory"), { feedback: line }),
  ];
}

const failInto = (line) => (error) => {
  if (!(error instanceof ApiError)) throw error;
  line.fail(error);
};
