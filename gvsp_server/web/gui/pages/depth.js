import { button } from "../parts/buttons.js";
import { el } from "../parts/dom.js";
import { quantity } from "../parts/format.js";
import { card, emptyState, feedback, figures, split } from "../parts/layout.js";
import { parameterCard } from "../parts/parameters.js";
import { preview } from "../parts/preview.js";
import { ApiError, callService, download } from "../shell/rest.js";
import { cloudCard } from "./depth/cloud.js";
import { legend } from "./depth/legend.js";
import { probe } from "./depth/probe.js";
import { depthRate } from "./depth/rate.js";

const NODE = "rc_stereomatching";

export default async function show(page) {
  await page.stylesheet("live");
  if (!page.state.device.is_stereo) {
    page.root.append(emptyState("This source has no depth",
      "Depth needs pairs of images, and this source gives single ones. Start the device with a stereo source."));
  } else if (!page.state.depth) {
    page.root.append(emptyState("There is no licence for depth", "Stereo matching needs the stereo component.",
      el("a", { class: "button", href: "#/system" }, "Go to System")));
  } else {
    page.root.append(split([imagesCard(page), cloudCard(page)], [parameterCard(page, NODE, "Settings")]));
  }
}

function imagesCard(page) {
  const [scale, status, line] = [legend(), figures(), feedback()];
  const views = [
    preview(page, "disparity", "Disparity", { onPicture: (picture) => scale.set(picture.legend) }),
    preview(page, "left", "Left image"),
    preview(page, "confidence", "Confidence"),
  ];
  views[0].stage.after(scale);
  const trigger = button("Trigger", acquire, { kind: "primary", feedback: line });
  const snapshot = button("Download snapshot", () => download("/gui/depth/snapshot.zip", snapshotName(page)),
    { feedback: line });
  page.onState(({ client, depth, nodes }) => {
    trigger.hidden = nodes[NODE].values.acquisition_mode === "Continuous";
    status.set({
      ...depthRate(depth, client),
      "Processing time": quantity((depth.time_matching + depth.time_postprocessing) * 1000 || NaN, "ms", 0),
      Latency: quantity(depth.latency * 1000 || NaN, "ms", 0),
      Size: `${depth.width} × ${depth.height}`,
      Range: `${depth.mindepth.toFixed(2)} – ${Number(depth.maxdepth.toFixed(2))} m`,
    });
  });
  return card({ title: "Live view", actions: [trigger, snapshot] },
    line, el("div", { class: "views with-lead" }, views), probe(page, views), status);
}

async function acquire() {
  const { return_code: outcome } = await callService(NODE, "acquisition_trigger");
  if (outcome.value) throw new ApiError(outcome.message);
}

function snapshotName(page) {
  return `depth-${page.state.device.serial}-${new Date().toISOString().replace(/\..*|[-:]/g, "")}.zip`;
}
