// Dynamics: odometry, the INS and SLAM at work.

import { sentence } from "../parts/format.js";
import { columns, emptyState, stack } from "../parts/layout.js";
import { parameterCard } from "../parts/parameters.js";
import { get } from "../shell/rest.js";
import { controlCard } from "./dynamics/control.js";
import { featuresCard } from "./dynamics/features.js";
import { slamCard } from "./dynamics/slam.js";
import { Status } from "./dynamics/status.js";
import { streamsCard } from "./dynamics/streams.js";
import { trajectoryCard } from "./dynamics/trajectory.js";

export default async function show(page) {
  const [{ nodes, no_imu }, streams, source] = await Promise.all([
    get("/gui/dynamics"), get("/v2/datastreams"), get("/sim/source"), page.stylesheet("dynamics"),
  ]);
  if (no_imu) {
    page.root.append(emptyState("Dynamics needs an IMU", sentence(no_imu)));
    return;
  }
  const status = new Status(page, nodes);
  page.root.append(
    await controlCard(page, status, source),
    columns(featuresCard(page, status), trajectoryCard(page, status)),
    columns(
      stack(parameterCard(page, "rc_stereovisodo", "Visual odometry"), slamCard(page, status)),
      stack(streamsCard(page, streams))));
}
