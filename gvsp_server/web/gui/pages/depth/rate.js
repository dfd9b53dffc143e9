import { quantity } from "../../parts/format.js";

/** As figures. Beside a stream without depth, the rate is only the previews', and says so. */
export function depthRate(depth, client) {
  const rate = quantity(depth.fps, "Hz");
  const isForPreviews = client.streams_to && !client.views.includes("depth");
  return { "Depth rate": isForPreviews ? null : rate, "Depth preview rate": isForPreviews ? rate : null };
}
