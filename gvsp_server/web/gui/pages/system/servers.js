import { textField } from "../../parts/fields.js";
import { put } from "../../shell/rest.js";

/** For the kind "dns" or "ntp". `.follow(settings)` takes what /system has under that name. */
export function serversField(kind, help) {
  const key = `manual_${kind}_servers`;
  const field = textField({
    label: `${kind.toUpperCase()} servers`,
    help: `Up to three, with commas between. ${help}`,
    placeholder: "None",
    onChange: (text) => put(`/v2/system/${kind}`, { [key]: text.split(/[\s,;]+/).filter(Boolean) }),
  });
  return Object.assign(field, { follow: (settings) => field.set(settings[key].join(", ")) });
}
