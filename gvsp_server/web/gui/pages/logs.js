import { button } from "../parts/buttons.js";
import { el, setText } from "../parts/dom.js";
import { selectField, switchField, textField } from "../parts/fields.js";
import { utcTime } from "../parts/format.js";
import { badge, card, table } from "../parts/layout.js";
import { download, get } from "../shell/rest.js";

const INTERVAL_MS = 2000;
const ENTRIES_PER_FILE = 500;
const MOST_ROWS = 300;
const TONES = { DEBUG: "neutral", INFO: "neutral", WARN: "warning", ERROR: "bad", FATAL: "bad" };
const LEVELS = Object.keys(TONES);
const LEAST_LEVELS = [["DEBUG", "All levels"], ["WARN", "Warnings and errors"], ["ERROR", "Errors"]];
const HEADINGS = ["Time (UTC)", "Level", "Log", "Message"];

export default async function show(page) {
  const files = new Map();
  await Promise.all([page.stylesheet("logs"), readChanged(files)]);
  const source = selectField({ label: "Log", choices: [["", "All logs"], ...files.keys()], onChange: list });
  const level = selectField({ label: "Level", choices: LEAST_LEVELS, onChange: list });
  const search = textField({ label: "Search", placeholder: "Text in a message" });
  const follow = switchField({ label: "Follow", value: true });
  const entries = table(HEADINGS, { label: "Log entries", empty: "No entry matches." });
  const count = el("p", { class: "muted", role: "status" });

  function list() {
    const words = search.value.toLowerCase();
    const matching = [...files.values()]
      .filter(({ name }) => !source.value || name === source.value)
      .flatMap((file) => file.entries)
      .filter((entry) => LEVELS.indexOf(entry.level) >= LEVELS.indexOf(level.value))
      .filter((entry) => entry.message.toLowerCase().includes(words))
      .sort((a, b) => b.timestamp - a.timestamp);
    entries.set(matching.slice(0, MOST_ROWS).map(cells));
    const total = `${matching.length} ${matching.length === 1 ? "entry" : "entries"}`;
    setText(count, matching.length > MOST_ROWS ? `The newest ${MOST_ROWS} of ${total}. The download has all.` : total);
  }

  search.addEventListener("input", list);
  entries.classList.add("log");
  list();
  page.poll(async () => follow.value && (await readChanged(files)) && list(), INTERVAL_MS);
  const actions = button("Download all", () => download("/v2/logs/all.tar.gz", "logs.tar.gz"));
  const filters = el("div", { class: "filters" }, source, level, search, follow);
  page.root.append(card({ title: "Entries", actions }, filters, entries, count));
}

/** Reads those files again that have changed, and returns whether there were any. */
async function readChanged(files) {
  const isChanged = ({ name, size, date }) => files.get(name)?.size !== size || files.get(name).date !== date;
  const changed = (await get("/v2/logs")).filter(isChanged);
  for (const file of changed) {
    const { log } = file.size ? await get(`/v2/logs/${file.name}?limit=${ENTRIES_PER_FILE}`) : { log: [] };
    files.set(file.name, { ...file, entries: log.reverse().map((entry) => ({ ...entry, file: file.name })) });
  }
  return changed.length > 0;
}

function cells({ timestamp, level, file, message }) {
  return [utcTime(timestamp), badge(level, TONES[level]), file.replace(".log", ""), message];
}
