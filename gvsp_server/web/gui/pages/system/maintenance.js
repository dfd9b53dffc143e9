import { button, confirm, fileButton } from "../../parts/buttons.js";
import { card, feedback, row } from "../../parts/layout.js";
import { download, post, put } from "../../shell/rest.js";

const REBOOTING = "Clients are dropped, and parameters that were not saved are lost.";

export function backupCard() {
  const line = feedback();
  const save = button("Download backup", () => download("/v2/system/backup", "backup.json"), { feedback: line });
  const restore = fileButton("Restore backup…", async (file) => {
    const consequence = `${file.name} replaces the present and the saved settings.`;
    if (!(await confirm("Restore this backup?", consequence, "Restore"))) return "";
    const { return_code: outcome, warnings } = await post("/v2/system/backup", file);
    return [outcome.message, ...warnings].join("; ");
  }, { accept: ".json", feedback: line });
  return card({ title: "Backup", hint: "All parameters, and the hand-eye calibration." }, row(save, restore, line));
}

export function rebootCard() {
  return card({ title: "Reboot", hint: REBOOTING, actions: button("Reboot", reboot, { kind: "danger" }) });
}

export async function reboot() {
  if (await confirm("Reboot the device?", REBOOTING, "Reboot")) await put("/v2/system/reboot");
}
