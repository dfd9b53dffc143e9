import { button, confirm, fileButton } from "../../parts/buttons.js";
import { el, setText } from "../../parts/dom.js";
import { card, facts, feedback, notice, row } from "../../parts/layout.js";
import { put, upload } from "../../shell/rest.js";
import { reboot } from "./maintenance.js";

/** `.follow(system)` takes what /system answers. */
export function firmwareCard() {
  const [slots, pending, line] = [facts(), notice(), feedback()];
  const [bar, step] = [el("progress", { max: 1, "aria-label": "Update" }), el("small", { class: "muted" })];
  const progress = el("div", { hidden: true }, bar, step);

  function showProgress(share) {
    progress.hidden = false;
    setText(step, share < 1 ? `Uploading: ${Math.floor(share * 100)} %` : "Checking the artifact…");
    if (share < 1) bar.value = share;
    else bar.removeAttribute("value");
  }

  const update = fileButton("Upload update…", async (file) => {
    showProgress(0);
    const firmware = await upload("/v2/system/update", file, showProgress).finally(() => (progress.hidden = true));
    follow({ firmware });
    return "The update is installed";
  }, { accept: ".mender", feedback: line });

  const rollBack = button("Roll back", async () => {
    const consequence = "The next boot is from the inactive slot. It resets the saved parameters and removes the map.";
    if (await confirm("Roll the firmware back?", consequence, "Roll back")) {
      follow({ firmware: await put("/v2/system/rollback") });
    }
  }, { feedback: line });

  const rebootNow = button("Reboot now", reboot, { kind: "primary", feedback: line });

  function follow({ firmware: { active_image, inactive_image, next_boot_image } }) {
    const willSwitch = next_boot_image === "inactive_image";
    slots.set({ Running: active_image.image_version, "Inactive slot": inactive_image.image_version });
    pending.set(willSwitch ? `Reboot to run ${inactive_image.image_version}. That resets the saved parameters.` : "");
    [rollBack.disabled, rebootNow.hidden] = [willSwitch, !willSwitch];
  }

  const actions = row(rebootNow, update, rollBack, line);
  return Object.assign(card("Firmware", slots, pending, progress, actions), { follow });
}
