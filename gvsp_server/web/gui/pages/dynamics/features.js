// Odometry's image, with its features. Those that it has found again are bold, and show their move since the keyframe.

import { svg } from "../../parts/dom.js";
import { NOTHING, quantity } from "../../parts/format.js";
import { card, figures } from "../../parts/layout.js";
import { imageView } from "../../parts/preview.js";
import { get } from "../../shell/rest.js";

const NOTES = { IDLE: "Odometry is not running. Press Start to see what it tracks.", FATAL: "Odometry has stopped." };

const dot = ([x, y]) => `M${x} ${y}h0`;

function draw(path, rows, segment) {
  path.setAttribute("d", rows.map((row) => segment(row.map((px) => px + 0.5))).join(""));
}

export function featuresCard(page, status) {
  const view = imageView("Odometry's left image", page.state.camera);
  const [specks, moves, dots] = ["specks", "moves", "dots"].map((kind) => svg("path", { class: `feature-${kind}` }));
  view.overlay.append(specks, moves, dots);
  view.classList.add("features");

  async function update() {
    const sighting = status.isOn && (await get("/gui/dynamics/features"));
    if (!sighting) return;
    await Object.assign(new Image(), { src: sighting.url }).decode(); // so that it appears together with its features
    view.show(sighting);
    draw(specks, sighting.features, dot);
    draw(moves, sighting.tracks, ([x, y, keyframeX, keyframeY]) => `M${x} ${y}L${keyframeX} ${keyframeY}`);
    draw(dots, sighting.tracks, dot);
  }

  const counts = figures();
  status.follow(({ rc_stereovisodo: odometry, rc_stereo_ins: ins }) => {
    const shown = (value, unit = "", decimals = 0) => (status.isOn ? quantity(value, unit, decimals) : NOTHING);
    view.note(NOTES[status.state] ?? "");
    view.classList.toggle("stale", !status.isOn);
    counts.set({
      Corners: shown(odometry.corner),
      Features: shown(odometry.feature),
      Correspondences: shown(odometry.correspondences),
      "Odometry rate": shown(odometry.fps, "Hz", 1),
      "Time per pair": shown((odometry.time_frame + odometry.time_vo) * 1000, "ms", 1),
      "INS rate": shown(ins.freq, "Hz"),
    });
  });
  page.pollInSight(view, update, () => page.state.interval_s * 1000);
  const hint = "Bold ones were found again. Lines lead to their place in the keyframe.";
  return card({ title: "Tracked features", hint }, view, counts);
}
