import { el } from "../parts/dom.js";
import { duration, quantity } from "../parts/format.js";
import { badge, card, columns, command, facts, figures } from "../parts/layout.js";
import { preview } from "../parts/preview.js";
import { depthRate } from "./depth/rate.js";

export default async function show(page) {
  await page.stylesheet("live");
  page.root.append(liveCard(page), columns(deviceCard(page), clientCard(page), connectCard(page)));
}

function liveCard(page) {
  const { depth, device } = page.state;
  const rates = figures();
  page.onState(({ camera, client, depth, ins }) => rates.set({
    "Frame rate": quantity(camera.fps, "Hz"),
    "Image size": `${camera.width} × ${camera.height}`,
    Exposure: quantity(camera.exposure_s && camera.exposure_s * 1000, "ms", 2),
    ...(depth && depthRate(depth, client)),
    "Depth size": depth && `${depth.width} × ${depth.height}`,
    "Depth latency": depth && quantity(depth.latency * 1000 || NaN, "ms", 0),
    "INS rate": ins.freq ? quantity(ins.freq, "Hz", 0) : null,
  }));
  const views = el("div", { class: "views" },
    preview(page, "left", "Left image"),
    depth && [preview(page, "disparity", "Disparity"), preview(page, "confidence", "Confidence")],
    !depth && device.is_stereo && preview(page, "right", "Right image"));
  return card("Live view", views, rates);
}

function deviceCard(page) {
  const identity = facts();
  page.onState(({ device, camera, nodes }) => identity.set({
    Name: device.name,
    Model: device.model,
    Serial: device.serial,
    Firmware: device.version,
    "IP address": device.address,
    "MAC address": device.mac,
    Baseline: device.is_stereo ? quantity(camera.baseline_m * 1000, "mm") : null,
    SLAM: nodes.rc_slam.is_licensed ? "Available" : "No licence",
    Uptime: duration(device.uptime_s),
  }));
  return card("Device", identity);
}

function clientCard(page) {
  const [status, details] = [badge(""), facts()];
  const nobody = el("p", { class: "vacant" }, "No client has control. The settings are yours to change.");
  page.onState(({ client }) => {
    if (client.streams_to) status.set("Streaming", "good");
    else status.set(...(client.address ? ["Connected", "accent"] : ["None"]));
    [nobody.hidden, details.hidden] = [Boolean(client.address), !client.address];
    details.set({
      Address: client.address,
      Parameters: client.has_lock ? "Locked" : "Not locked",
      "Stream to": client.streams_to,
      Components: client.components.join(", "),
      "Packet size": `${client.packet_size} bytes`,
      Frames: client.is_triggered ? "On triggers" : "At the frame rate",
    });
  });
  return card({ title: "GigE Vision client", actions: status }, nobody, details);
}

function connectCard(page) {
  const { address } = page.state.device;
  const way = (purpose, text) => el("div", { class: "way" }, el("p", { class: "muted" }, purpose), command(text));
  return card("Connect a client",
    way("Save images and a point cloud", `gvsp-server grab ${address} --out frames`),
    way("Stream with Aravis", `arv-camera-test-0.8 --name ${address} --no-packet-socket`),
    way("Use the REST API", `curl ${location.origin}/api/v2/system`),
    el("p", { class: "muted" }, "Other GigE Vision clients on the same network find it by discovery."));
}
