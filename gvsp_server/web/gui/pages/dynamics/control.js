// Starts and stops dynamics, and sets the simulated rig in motion.

import { button } from "../../parts/buttons.js";
import { el, setText } from "../../parts/dom.js";
import { card, feedback, notice, row } from "../../parts/layout.js";
import { get } from "../../shell/rest.js";
import { motionField } from "../test-bench/motion.js";

const ADVICE = {
  WAITING_FOR_DATA: ["The INS needs a second of images with texture. Its very first start takes longer.", "accent"],
  FATAL: ["Dynamics has failed, and dynamics.log on the Logs page says why. Stop it, or restart it.", "bad"],
};

export async function controlCard(page, status, source) {
  const [line, advice] = [feedback(), notice()];
  const calling = (service) => () => status.call("rc_dynamics", service());
  const isIdle = () => status.state === "IDLE";
  const power = button("", calling(() => (isIdle() ? "start" : "stop")), { feedback: line });
  const slam = button("", calling(() => (status.isSlamOn ? "stop_slam" : "start_slam")), { feedback: line });
  const restart = button("Restart", calling(() => (status.isSlamOn ? "restart_slam" : "restart")), { feedback: line });

  status.follow(({ rc_stereo_ins }) => {
    setText(power, isIdle() ? "Start" : "Stop");
    setText(slam, status.isSlamOn ? "Stop SLAM" : isIdle() ? "Start with SLAM" : "Start SLAM");
    power.classList.toggle("primary", isIdle());
    [slam.disabled, restart.disabled] = [status.state === "FATAL", isIdle()];
    advice.set(...(ADVICE[rc_stereo_ins.state] ?? [""]));
  });
  const controls = el("div", { class: "dynamics-controls" },
    row(power, slam, restart), source.is_simulated && (await simulatedMotion(page)));
  return card({ title: "State estimation", actions: status.badge("rc_dynamics") }, controls, line, advice);
}

async function simulatedMotion(page) {
  const field = motionField("Simulated motion", await get("/sim/bodies"));
  const follow = async () => field.set((await get("/sim/motion")).name);
  await follow();
  page.poll(follow, 2000);
  return field;
}
