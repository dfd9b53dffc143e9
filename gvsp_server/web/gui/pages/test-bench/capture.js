// Records the link for a while, and hands the recording over as a pcap file.

import { button } from "../../parts/buttons.js";
import { el, setText } from "../../parts/dom.js";
import { quantity } from "../../parts/format.js";
import { card, feedback, row } from "../../parts/layout.js";
import { ApiError, get, post } from "../../shell/rest.js";
import { schemaField } from "./schemas.js";

const [RECORDING_INTERVAL_MS, QUIET_INTERVAL_MS] = [400, 2000];
const EMPTY_FILE_BYTES = 24;

export function captureCard(page, bodies) {
  const schemas = bodies["POST /sim/capture"].properties;
  const seconds = schemaField(schemas.seconds, { label: "Duration", unit: "s", value: schemas.seconds.default });
  const withStream = schemaField(schemas.with_stream, {
    label: "With the stream", value: true, help: "Without it, the capture holds only commands and acknowledges.",
  });
  const [line, progress] = [feedback(), el("progress", { hidden: true, "aria-label": "Time recorded" })];
  const summary = el("small", { class: "muted" });
  const record = button("Record", async () => show(await (isRecording ? post("/sim/capture/stop") : start())), {
    kind: "primary", feedback: line,
  });
  const download = el("a", { class: "button", href: "/api/sim/capture/file", download: true, hidden: true },
    "Download pcap");
  let isRecording = false;

  async function start() {
    if (seconds.input.ariaInvalid) throw new ApiError("Correct the duration first");
    return post("/sim/capture", { seconds: seconds.value, with_stream: withStream.value }).finally(pollNow);
  }

  function show(capture) {
    isRecording = capture.state === "recording";
    setText(record, isRecording ? "Stop recording" : "Record");
    setText(summary, describe(capture));
    download.hidden = isRecording || capture.state === "none";
    progress.hidden = !isRecording;
    if (isRecording) progress.value = capture.duration_s / capture.seconds;
  }

  const intervalMs = () => (isRecording ? RECORDING_INTERVAL_MS : QUIET_INTERVAL_MS);
  const pollNow = page.poll(async () => show(await get("/sim/capture")), intervalMs);
  const hint = "For Wireshark and inspect. Start it before the client, so that the XML is inside.";
  return card({ title: "Capture", hint },
    el("fieldset", {}, seconds, withStream), row(record, download, line), progress, summary);
}

function describe({ state, bytes, duration_s, max_bytes }) {
  if (state === "none") return `It ends early at about ${max_bytes / 2 ** 20} MiB.`;
  const recorded = `${bytes > EMPTY_FILE_BYTES ? size(bytes) : "No packet"} in ${quantity(duration_s, "s")}`;
  return state === "full" ? `${recorded}. It ended early, as it was full.` : `${recorded}.`;
}

function size(bytes) {
  return bytes < 2 ** 20 ? quantity(bytes / 2 ** 10, "KiB") : quantity(bytes / 2 ** 20, "MiB");
}
