// The clients' commands as they arrive, the newest first.

import { button } from "../../parts/buttons.js";
import { el, setText } from "../../parts/dom.js";
import { utcTime } from "../../parts/format.js";
import { badge, card, row, table } from "../../parts/layout.js";
import { get } from "../../shell/rest.js";

const INTERVAL_MS = 500;
const HEADINGS = ["Time (UTC)", "Client", "Action", "Feature and value", "Status"];
const EMPTY = "No command to show. Connect a GigE Vision client, or change the filter.";
const STATUSES = { SUCCESS: ["OK", "good"], NO_ACK: ["No answer", "warning"], PENDING_ACK: ["Pending", "accent"] };
const isFailure = ({ status }) => status !== "" && status !== "SUCCESS";
const KINDS = {
  "All commands": () => true,
  "Writes only": ({ verb }) => verb === "write" || verb === "run",
  "Failures only": isFailure,
};

export function commandsCard(page) {
  const list = table(HEADINGS, { label: "Commands", empty: EMPTY });
  const search = el("input", { type: "search", placeholder: "Filter", "aria-label": "Filter commands", oninput: show });
  const kind = el("select", { "aria-label": "Kind of commands", onchange: show },
    Object.keys(KINDS).map((name) => el("option", {}, name)));
  const pause = button("Pause", () => {
    isPaused = !isPaused;
    setText(pause, isPaused ? "Resume" : "Pause");
  });
  let isPaused = false;
  let commands = [];
  let listed = "";

  function show() {
    const wanted = search.value.trim().toLowerCase();
    const mentions = ({ name, value, status, client }) =>
      [name, value, status, client].some((text) => text.toLowerCase().includes(wanted));
    const chosen = commands.filter(KINDS[kind.value]).filter(mentions);
    if (JSON.stringify(chosen) === listed) return;
    listed = JSON.stringify(chosen);
    list.set(chosen.map(cells));
  }

  page.pollInSight(list, async () => {
    if (isPaused) return;
    commands = await get("/sim/link/commands");
    show();
  }, INTERVAL_MS);
  list.classList.add("commands");
  const tools = row(search, kind, pause);
  tools.classList.add("command-tools");
  return card({ title: "Commands", hint: "Newest first. Heartbeats and other repeats are folded." }, tools, list);
}

function cells({ time_s, client, verb, name, value, status, count }) {
  return [
    utcTime(time_s).split(" ")[1],
    client,
    el("span", { class: `verb ${verb}` }, verb === "other" ? "send" : verb),
    [
      el("code", {}, name), " ",
      value && el("code", { class: "value" }, verb === "read" || verb === "write" ? `= ${value}` : value), " ",
      count > 1 && el("small", { class: "repeats" }, `×${count}`),
    ],
    status && badge(...(STATUSES[status] ?? [status, "bad"])),
  ];
}
