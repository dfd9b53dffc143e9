// A node's parameters as a form. All that it knows of them comes from their declarations.

import { device } from "../shell/device.js";
import { callService, setParameters } from "../shell/rest.js";
import { button, confirm } from "./buttons.js";
import { el } from "./dom.js";
import { numberField, rangeText, selectField, switchField } from "./fields.js";
import { plainNumber, scaled } from "./format.js";
import { card, feedback, notice, row } from "./layout.js";

/** Why the node's parameters cannot be changed, or "". The lock holds only for those that GenICam shares. */
export function obstacle({ nodes, client }, node, isShared = true) {
  if (!nodes[node].is_licensed) return "These settings need a licence that this device lacks. See the System page.";
  return isShared && client.has_lock
    ? `Locked by the GigE Vision client ${client.address}. Close it, or set RcParamLockDisable.`
    : "";
}

/** A card with the form. */
export function parameterCard(page, node, title, options) {
  return card(title, parameterForm(page, node, options));
}

/** `only` is a list of names. Without `canSave`, there is no Save and no Reset. */
export function parameterForm(page, node, { only, canSave = true } = {}) {
  const declarations = device.declarations[node].filter(({ name }) => !only || only.includes(name));
  const controls = declarations.map((declaration) => ({ ...declaration, field: control(node, declaration) }));
  const sections = [...new Set(controls.map(({ section }) => section))].map((title) =>
    el("fieldset", {},
      title && el("legend", {}, title),
      controls.filter(({ section }) => section === title).map(({ field }) => field)));
  const [lock, storage] = [notice("", "warning"), canSave && storageButtons(node)];

  page.onState((state) => {
    const { values, is_licensed } = state.nodes[node];
    lock.set(obstacle(state, node, controls.some(({ is_shared }) => is_shared)));
    for (const { field, name, shown_while, ...declaration } of controls) {
      field.follow(values[name]);
      field.disable(!declaration.is_licensed || Boolean(obstacle(state, node, declaration.is_shared)));
      field.hidden = Object.entries(shown_while).some(([other, value]) => values[other] !== value);
    }
    for (const section of sections) section.hidden = !section.querySelector(".field:not([hidden])");
    if (storage) storage.allow({ save: is_licensed, reset: !lock.textContent });
  });
  return el("div", { class: "form" }, lock, sections, storage);
}

function control(node, declaration) {
  const { name, type, label } = declaration;
  const [unit, scale] = declaration.unit === "s" && declaration.maximum < 0.1 ? ["ms", 1000] : [declaration.unit, 1];
  const shown = (value) => scaled(value, scale);
  const [min, max] = [shown(declaration.minimum), shown(declaration.maximum)];
  const onChange = (value) => setParameters(node, { [name]: scaled(value, 1 / scale) }).finally(() => device.refresh());
  const range = max === undefined ? "" : rangeText(min, max, unit);
  const options = { label, onChange, help: help(declaration, range, shown(declaration.default)) };
  const field = type === "boolean" ? switchField(options)
    : declaration.enum ? selectField({ ...options, choices: declaration.enum })
    : numberField({ ...options, unit, min, max, isInteger: type === "integer", hasSlider: Boolean(range) });
  field.dataset.parameter = name;
  field.follow = (value) => field.set(type === "number" ? Number(plainNumber(shown(value), 6)) : value);
  return field;
}

function help({ description, name, feature, is_licensed }, range, initial) {
  const initialText = typeof initial === "boolean" ? (initial ? "on" : "off") : initial;
  return [
    description,
    !is_licensed && "It needs a licence that this device lacks.",
    range && `From ${range}.`,
    `Default: ${initialText}.`,
    `REST: ${name}.`,
    feature && `GenICam: ${feature}.`,
  ].filter(Boolean).join(" ");
}

function storageButtons(node) {
  const line = feedback();
  const save = button("Save", async () => {
    await callService(node, "save_parameters");
    return "Saved for the next boot";
  }, { kind: "primary", feedback: line });
  const reset = button("Reset", async () => {
    const consequence = "They go back to their defaults, and the saved values are forgotten.";
    if (!(await confirm("Reset these settings?", consequence, "Reset"))) return "";
    await callService(node, "reset_defaults");
    return "Back at the defaults";
  }, { feedback: line });
  const element = el("footer", {}, row(save, reset, el("small", { class: "muted" }, "Changes apply at once."), line));
  element.allow = (allowed) => ([save.disabled, reset.disabled] = [!allowed.save, !allowed.reset]);
  return element;
}
