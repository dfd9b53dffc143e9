// Every fault that the device declares, as a control.

import { button } from "../../parts/buttons.js";
import { el } from "../../parts/dom.js";
import { textField } from "../../parts/fields.js";
import { badge, card, feedback } from "../../parts/layout.js";
import { ApiError, get, remove, request } from "../../shell/rest.js";
import { labelOf, schemaField } from "./schemas.js";

/** Each group begins at that fault, and holds those that are declared after it. */
const GROUPS = {
  seed: "Stream packets",
  delay_ms: "Path and resends",
  lose_acks: "Acknowledges",
  unplugged: "Cable and scheduled incidents",
  url_lower_case: "The XML",
};
const LABELS = { unplug_s: "Unplug for", clock_jump_s: "Clock jump by" };
const UNITS = { _ms: "ms", _s: "s", _after: "blocks", mtu: "bytes" };

export async function faultsCard(page, bodies) {
  const schemas = bodies["PATCH /sim/faults"].properties;
  const line = feedback();
  const groups = [];
  let changes = 0;

  for (const [name, schema] of Object.entries(schemas)) {
    if (name in GROUPS || !groups.length) groups.push(group(GROUPS[name] ?? "Others"));
    groups.at(-1).add(name, schema, (value) => change(request("PATCH", "/sim/faults", { [name]: value })));
  }

  function show(faults) {
    for (const each of groups) each.show(faults);
  }

  async function change(answer) {
    changes += 1;
    show(await answer);
  }

  async function update() {
    const [before, faults] = [changes, await get("/sim/faults")];
    if (before === changes) show(faults);
  }

  await update();
  page.poll(update);
  groups.forEach((each, index) => (each.open = !index || each.isInForce));
  const lift = button("Lift all", () => change(remove("/sim/faults")), { feedback: line });
  const hint = "They apply at once.";
  return card({ title: "Faults", hint, actions: lift }, line, el("div", { class: "fault-groups" }, groups));
}

function group(title) {
  const [count, body, faults] = [badge(""), el("fieldset", { "aria-label": title }), []];
  const element = el("details", {}, el("summary", {}, title, count), body);
  return Object.assign(element, {
    add(name, schema, onChange) {
      faults.push({ name, schema, field: body.appendChild(faultField(name, schema, onChange)) });
    },
    show(values) {
      const inForce = faults.filter(({ name, schema }) => String(values[name]) !== String(schema.default));
      for (const fault of faults) {
        fault.field.follow(values[fault.name]);
        fault.field.classList.toggle("in-force", inForce.includes(fault));
      }
      element.isInForce = inForce.length > 0;
      count.hidden = !element.isInForce;
      count.set(`${inForce.length} set`, "warning");
    },
  });
}

function faultField(name, schema, onChange) {
  const unit = Object.entries(UNITS).find(([ending]) => name.endsWith(ending))?.[1];
  const label = LABELS[name] ?? labelOf(name.replace(/_m?s$/, ""));
  const options = { label, help: `${schema.description} Flag: --fault ${name}.` };
  if (schema.type === "array") return listField(options, onChange);
  const isShare = schema.type === "number" && schema.maximum === 1;
  return schemaField(schema, { ...options, onChange, ...(isShare ? { unit: "%", scale: 100 } : { unit }) });
}

function listField(options, onChange) {
  const field = textField({ ...options, placeholder: "None", onChange: (text) => onChange(wholeNumbers(text)) });
  field.follow = (numbers) => field.set(numbers.join(", "));
  return field;
}

function wholeNumbers(text) {
  const numbers = text.replaceAll("−", "-").split(/[\s,;]+/).filter(Boolean).map(Number);
  if (!numbers.every(Number.isSafeInteger)) throw new ApiError("Enter whole numbers, such as 1, 5, 12");
  return numbers;
}
