// Single parameters among a wizard's other controls.

import { device } from "../../shell/device.js";
import { setParameters } from "../../shell/rest.js";

/** A field of that kind which changes a parameter, and follows it. `parse` makes a value of a choice's text. */
export function parameterField(page, node, name, makeField, { parse, ...options }) {
  const { description, unit, minimum, maximum } = device.declarations[node].find((it) => it.name === name);
  const onChange = (value) =>
    setParameters(node, { [name]: parse ? parse(value) : value }).finally(() => page.refresh());
  const field = makeField({ help: description, unit, min: minimum, max: maximum, onChange, ...options });
  page.onState(({ nodes }) => field.set(parse ? String(nodes[node].values[name]) : nodes[node].values[name]));
  return field;
}
