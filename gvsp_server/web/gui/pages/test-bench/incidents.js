// Faults that happen once, and the count of all that has been injected.

import { button } from "../../parts/buttons.js";
import { el } from "../../parts/dom.js";
import { card, facts, feedback } from "../../parts/layout.js";
import { get, post } from "../../shell/rest.js";
import { labelOf } from "./schemas.js";

const LABELS = { lose_control: "Revoke control", unplug: "Unplug briefly", clock_jump: "Jump the clock" };

export function incidentsCard(page, bodies) {
  const [line, injected] = [feedback(), facts()];
  const nothing = el("p", { class: "muted" }, "Nothing yet.");

  function show(counters) {
    for (const [name, count] of Object.entries(counters)) {
      injected.set({ [labelOf(name)]: count ? count.toLocaleString() : null });
    }
    nothing.hidden = Object.values(counters).some(Boolean);
  }

  const cause = async (name) => show(await post("/sim/faults/incidents", { name }));
  const buttons = bodies["POST /sim/faults/incidents"].properties.name.enum.map((name) =>
    button(LABELS[name] ?? labelOf(name), () => cause(name), { feedback: line }));
  page.poll(async () => show(await get("/sim/faults/counters")));
  const hint = "They happen now, and once. Their seconds are set among the faults.";
  return card({ title: "Incidents", hint },
    el("div", { class: "incidents" }, buttons), line,
    el("fieldset", { class: "injected" }, el("legend", {}, "Injected since the start"), nothing, injected));
}
