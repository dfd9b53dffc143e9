// The choice of how the simulated rig moves.

import { selectField } from "../../parts/fields.js";
import { put } from "../../shell/rest.js";
import { labelOf } from "./schemas.js";

const UPLOADED = "trajectory";
const HELP = "Sway drifts by centimetres, handheld looks around, and loop goes round the table in 40 s.";

export function motionField(label, bodies) {
  const names = bodies["PUT /sim/motion"].oneOf.map(({ properties }) => properties.name.enum[0]);
  const field = selectField({
    label,
    help: HELP,
    choices: [...names.map((name) => [name, labelOf(name)]), [UPLOADED, "From a file"]],
    onChange: (name) => put("/sim/motion", { name }),
  });
  field.input.lastChild.hidden = true; // it can be shown, but not chosen
  return field;
}
