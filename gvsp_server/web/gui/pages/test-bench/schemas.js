// Controls from the schemas of /sim/bodies, so that limits, defaults and help are declared once, in the device.

import { numberField, rangeText, selectField, switchField } from "../../parts/fields.js";
import { scaled } from "../../parts/format.js";

/** A number is shown times `scale`. `.follow(value)` and `onChange` have it as the device does. */
export function schemaField(schema, { scale = 1, unit = "", onChange, ...options }) {
  const [min, max] = [schema.minimum, schema.maximum].map((limit) => scaled(limit, scale));
  const range = max === undefined ? "" : `From ${rangeText(min, max, unit)}.`;
  const common = {
    ...options,
    help: [options.help ?? schema.description, range].filter(Boolean).join(" "),
    onChange: (value) => onChange?.(scaled(value, 1 / scale)),
  };
  const field = schema.type === "boolean" ? switchField(common)
    : schema.enum ? selectField({ choices: schema.enum, ...common })
    : numberField({ ...common, unit, min, max, isInteger: schema.type === "integer" });
  field.follow = (value) => field.set(scaled(value, scale));
  return field;
}

/** "lost_packets" becomes "Lost packets". */
export function labelOf(name) {
  const words = name.replaceAll("_", " ").replace(/\b(mtu|url|xml|nul)(?=s?\b)/g, (word) => word.toUpperCase());
  return words[0].toUpperCase() + words.slice(1);
}
