import { fileButton } from "../../parts/buttons.js";
import { badge, card, row } from "../../parts/layout.js";
import { upload } from "../../shell/rest.js";

export function licenceCard({ components }) {
  const badges = Object.entries(components).map(([name, isOn]) =>
    badge(isOn ? name : `${name}: missing`, isOn ? "good" : "bad"));
  const missing = Object.values(components).filter((isOn) => !isOn).length;
  const hint = missing ? `${missing} of ${badges.length} components are not licensed.` : "All components are licensed.";
  const install = fileButton("Upload licence…", async (file) => (await upload("/v2/system/license", file)).message);
  return card({ title: "Licence", hint }, row(badges), row(install));
}
