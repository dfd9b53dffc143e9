// The estimated trajectories against the truth, and where the camera is now.

import { el } from "../../parts/dom.js";
import { quantity } from "../../parts/format.js";
import { card, figures } from "../../parts/layout.js";
import { get } from "../../shell/rest.js";
import { planView } from "./plot.js";

const [INTERVAL_MS, SPARING_INTERVAL_MS] = [500, 1000];
const NAMES = { truth: "Truth", ins: "INS", slam: "SLAM" };

export function trajectoryCard(page, status) {
  const plan = planView(page, "The trajectory from above", page.state.camera);
  const keys = Object.entries(NAMES).map(([kind, name]) => el("li", { class: kind, "data-kind": kind }, name));
  const numbers = figures();
  let plottedStates = "";

  function show({ truth, traces }) {
    const present = traces.findLast(({ is_current }) => is_current);
    const paths = [{ kind: "truth", points: truth }, ...traces.map((trace) =>
      ({ kind: trace.producer, points: trace.points, view: trace === present && trace.view }))];
    plan.show(paths);
    plan.note(present ? "" : status.isOn ? "Waiting for the first pose…" : "No trajectory yet");
    for (const key of keys) key.hidden = !paths.some(({ kind, points }) => kind === key.dataset.kind && points.length);
    numbers.set(describe(present));
  }

  async function update() {
    const states = `${status.state} ${status.nodes.rc_slam.state}`;
    if (!status.isOn && states === plottedStates) return;
    const plot = await get("/gui/dynamics/trajectory");
    if (!plot) return; // the device is working it out for another tab
    show(plot);
    plottedStates = states;
  }

  show({ truth: [], traces: [] });
  plan.append(el("ul", { class: "legend", "aria-label": "Legend" }, keys));
  page.pollInSight(plan, update, () => (page.state.client.streams_to ? SPARING_INTERVAL_MS : INTERVAL_MS));
  const hint = "The last two minutes, seen from above.";
  return card({ title: "Trajectory", hint }, plan, numbers);
}

function describe(trace) {
  const metres = (value, decimals) => quantity(Number(value?.toFixed(decimals)), "m", decimals);
  const error = (value) => (trace && value === undefined ? "No truth" : quantity(value * 1000, "mm"));
  const { x, y, z } = trace?.pose.position ?? {};
  return {
    "World x": metres(x, 3),
    "World y": metres(y, 3),
    "World z": metres(z, 3),
    "Path length": metres(trace?.path_m, 2),
    "Error now": error(trace?.error_m),
    "RMS error": error(trace?.rms_error_m),
  };
}
