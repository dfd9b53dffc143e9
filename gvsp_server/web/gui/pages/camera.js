import { el } from "../parts/dom.js";
import { quantity } from "../parts/format.js";
import { badge, card, figures, row, split } from "../parts/layout.js";
import { parameterCard, parameterForm } from "../parts/parameters.js";
import { preview } from "../parts/preview.js";
import { exposureRegion } from "./camera/region.js";

export default async function show(page) {
  await page.stylesheet("live");
  const settings = parameterCard(page, "rc_stereocamera", "Settings");
  const lines = linesCard(page);
  lines.classList.add("secondary");
  page.root.append(split([imagesCard(page), lines], [settings]));
}

function imagesCard(page) {
  const left = preview(page, "left", "Left image");
  const right = page.state.device.is_stereo && preview(page, "right", "Right image");
  const status = figures();
  page.onState(({ camera }) => status.set({
    "Frame rate": quantity(camera.fps, "Hz"),
    Exposure: quantity(camera.exposure_s && camera.exposure_s * 1000, "ms", 2),
    Gain: quantity(camera.gain_db, "dB"),
    "Image size": `${camera.width} × ${camera.height}`,
  }));
  return card("Live view", el("div", { class: "views" }, left, right), exposureRegion(page, left), status);
}

function linesCard(page) {
  const levels = Object.keys(page.state.camera.lines).map((line) => [line, badge(line)]);
  page.onState(({ camera }) => {
    for (const [line, level] of levels) {
      level.set(`${line} ${camera.lines[line] ? "high" : "low"}`, camera.lines[line] ? "good" : "neutral");
    }
  });
  const form = parameterForm(page, "rc_iocontrol");
  form.classList.add("side-by-side");
  const hint = "Levels during the exposure. Out1 drives the projector.";
  return card({ title: "I/O lines", hint, actions: row(levels.map(([, level]) => level)) }, form);
}
