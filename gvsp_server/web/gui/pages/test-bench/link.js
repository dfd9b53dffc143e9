// Who has control, where the stream goes, its counters, and the cable.

import { button } from "../../parts/buttons.js";
import { el, setText } from "../../parts/dom.js";
import { quantity } from "../../parts/format.js";
import { badge, card, feedback, figures } from "../../parts/layout.js";
import { get, post, request } from "../../shell/rest.js";

const pull = () => request("PATCH", "/sim/faults", { unplugged: true });
const plugIn = () => post("/sim/link/plug_in");

export async function linkCard(page) {
  const [state, peers, counts, line] = [badge(""), el("span"), figures(), feedback()];
  const cable = button("", () => (last.is_unplugged ? plugIn() : pull()).then(update), { feedback: line });
  let last;

  async function update() {
    const link = { ...(await get("/sim/link")), timeMs: performance.now() };
    state.set(...condition(link));
    setText(peers, describePeers(link));
    setText(cable, link.is_unplugged ? "Plug the cable in" : "Pull the cable");
    cable.classList.toggle("primary", link.is_unplugged);
    counts.set({ "Blocks a second": quantity(blockRate(last, link), "", 0), ...describeCounters(link.counters) });
    last = link;
  }

  await update();
  page.poll(update);
  return card({ title: "Link", hint: peers, actions: [state, cable] }, line, counts);
}

function condition({ is_unplugged, is_streaming, client }) {
  if (is_unplugged) return ["Cable pulled", "bad"];
  if (is_streaming) return ["Streaming", "good"];
  return client ? ["Client in control", "accent"] : ["No client", "neutral"];
}

function describePeers({ client, destination, packet_size }) {
  const control = client ? `${client} has control.` : "No GigE Vision client has control.";
  return destination ? `${control} The stream goes to ${destination} in packets of ${packet_size} bytes.` : control;
}

function describeCounters(counters) {
  const counts = {
    "Blocks sent": counters.blocks,
    "Blocks dropped": counters.dropped_blocks,
    "Resend requests": counters.resend_requests,
    "Requests not met": counters.unavailable_resends + counters.ignored_resends,
    "Packets resent": counters.resent_packets,
  };
  return Object.fromEntries(Object.entries(counts).map(([label, count]) => [label, count.toLocaleString()]));
}

function blockRate(before, now) {
  if (!now.is_streaming) return 0;
  if (!before) return NaN;
  return (Math.max(now.counters.blocks - before.counters.blocks, 0) * 1000) / (now.timeMs - before.timeMs);
}
