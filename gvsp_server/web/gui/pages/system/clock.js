import { button } from "../../parts/buttons.js";
import { el } from "../../parts/dom.js";
import { switchField } from "../../parts/fields.js";
import { quantity, utcTime } from "../../parts/format.js";
import { badge, card, facts, notice, row } from "../../parts/layout.js";
import { put } from "../../shell/rest.js";
import { serversField } from "./servers.js";

const TONES = { off: "neutral", SLAVE: "good", FAULTY: "bad" };
const wholeSeconds = (seconds) => utcTime(seconds).slice(0, -4);

/** `.follow(system)` takes what /system answers. */
export function clockCard(page) {
  const [present, status, lock] = [facts(), badge(""), notice("", "warning")];
  const ptp = switchField({
    label: "Follow a PTP master",
    help: "Steers the clock that stamps the images, until the next reboot. GenICam: PtpEnable.",
    onChange: (is_enabled) => put("/gui/ptp", { is_enabled }),
  });
  const servers = serversField("ntp", "The clock follows the first that answers, unless it follows a PTP master.");
  const setTime = button("Set to this computer's time", async () => {
    await put(`/v2/system/time?${new URLSearchParams({ utc: wholeSeconds(Date.now() / 1000 + 0.5) })}`);
    return "The clock is set";
  });
  page.onState(({ client }) => {
    lock.set(client.has_lock ? `Locked by the GigE Vision client ${client.address}.` : "");
    ptp.disable(client.has_lock);
  });

  function follow({ time, ntp, ptp_status: { state, master_ip, offset, offset_dev } }) {
    status.set(`PTP ${state.toLowerCase().replace("_", " ")}`, TONES[state] ?? "warning");
    ptp.set(state !== "off");
    servers.follow(ntp);
    present.set({
      "Device time": `${wholeSeconds(time)} UTC`,
      "NTP server": ntp.enabled ? ntp.selected_ntp_servers[0] ?? "None that gives the time" : null,
      "PTP master": state === "off" ? null : master_ip || "None heard",
      Offset: master_ip ? `${quantity(offset * 1e6)} ± ${quantity(offset_dev * 1e6, "µs")}` : null,
    });
  }

  const form = el("div", { class: "form" }, servers, lock, ptp, row(setTime));
  return Object.assign(card({ title: "Time", actions: status }, present, form), { follow });
}
