// Drives the simulated robot.

import { button } from "../../parts/buttons.js";
import { el } from "../../parts/dom.js";
import { selectField } from "../../parts/fields.js";
import { card, feedback, row } from "../../parts/layout.js";
import { get, put, remove, setParameters } from "../../shell/rest.js";
import { borrowRig, giveRigBack } from "../../shell/rig.js";
import { MOUNTINGS, NODE, ROBOT_AXES } from "./node.js";
import { fromPlacement } from "./poses.js";

export function simulatedRobot(calibration) {
  /** Also sets the calibration's parameters to what is true of that robot and its grid. */
  async function setUp({ robot_mounted, tcp_rotation_axis }) {
    await borrowRig("hand-eye");
    const { tcp_offset } = await put("/sim/robot", { robot_mounted, tcp_rotation_axis });
    const { width_m: grid_width, height_m: grid_height } = await get("/sim/grid");
    await setParameters(NODE, { robot_mounted, tcp_rotation_axis, tcp_offset, grid_width, grid_height });
    await calibration.refresh();
  }

  /** Gives the flange's pose. A robot that somebody has set up is used as it is. */
  async function moveToView(slot) {
    await calibration.refresh();
    if (!calibration.now.robot) await setUp(calibration.now.parameters);
    const { poses } = await get("/sim/robot/views");
    return fromPlacement((await put("/sim/robot/flange", poses[slot])).flange);
  }

  function removalButton(stepPage, line) {
    const removal = button("Take the robot away", async () => {
      await remove("/sim/robot");
      await giveRigBack();
      await calibration.refresh();
    }, { feedback: line });
    calibration.onChange(stepPage, ({ robot }) => (removal.hidden = !robot));
    return removal;
  }

  function setUpCard(stepPage) {
    const [line, now] = [feedback(), calibration.now.robot ?? calibration.now.parameters];
    const mounting = selectField({ label: "Camera", choices: MOUNTINGS, value: String(now.robot_mounted) });
    const axes = selectField({ label: "Kinematics", choices: ROBOT_AXES, value: String(now.tcp_rotation_axis) });
    const settingUp = button("Set up the robot", async () => {
      await setUp({ robot_mounted: mounting.value === "true", tcp_rotation_axis: Number(axes.value) });
      return calibration.now.slots.length ? "It is set up. Clear the poses of any earlier robot" : "It is set up";
    }, { feedback: line });
    const hint = "Sets up a robot with the grid in view, and the calibration's settings to match.";
    return card({ title: "Simulator", hint },
      el("fieldset", {}, mounting, axes), row(settingUp, removalButton(stepPage, line), line));
  }

  /** Is there only while the robot is. */
  function leftoverCard(stepPage) {
    const line = feedback();
    const hint = "The simulated robot and its grid are in the room.";
    const element = card({ title: "Simulator", hint }, row(removalButton(stepPage, line), line));
    calibration.onChange(stepPage, ({ robot }) => (element.hidden = !robot));
    return element;
  }

  return { moveToView, setUpCard, leftoverCard };
}
