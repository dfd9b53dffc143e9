import { button } from "../../parts/buttons.js";
import { el } from "../../parts/dom.js";
import { switchField, textField } from "../../parts/fields.js";
import { card, facts, notice, row } from "../../parts/layout.js";
import { put } from "../../shell/rest.js";
import { serversField } from "./servers.js";

const METHODS = { DHCP: "DHCP", PersistentIP: "Persistent address", TemporaryIP: "Forced by a client" };

/** `.follow(system)` takes what /system answers. */
export function networkCard(page) {
  const [present, lock] = [facts(), notice("", "warning")];
  const fields = {
    dhcp_enabled: switchField({ label: "DHCP" }),
    persistent_ip_enabled: switchField({ label: "Use a persistent address" }),
    persistent_ip_address: textField({ label: "Persistent address", placeholder: "Not set" }),
    persistent_subnet_mask: textField({ label: "Persistent subnet mask", placeholder: "Not set" }),
    persistent_default_gateway: textField({ label: "Persistent gateway", placeholder: "Not set" }),
  };
  const servers = serversField("dns", "They are saved and reported, but the host looks names up.");
  const edited = new Set(); // the settings count as a whole, so these wait for the button
  for (const [name, field] of Object.entries(fields)) field.addEventListener("input", () => edited.add(name));

  const save = button("Save network settings", async () => {
    const settings = await put("/v2/system/network/settings",
      Object.fromEntries([...edited].map((name) => [name, fields[name].value])));
    edited.clear();
    const address = settings.persistent_ip_enabled && settings.persistent_ip_address;
    return `Saved for the next reboot${address ? `, after which the device is at ${address}` : ""}`;
  }, { kind: "primary" });

  page.onState(({ client }) => {
    lock.set(client.address ? `Locked while the GigE Vision client ${client.address} has control.` : "");
    for (const field of Object.values(fields)) field.disable(Boolean(client.address));
    save.disabled = Boolean(client.address);
  });

  function follow({ network, dns, hostname, mac, link_speed }) {
    servers.follow(dns);
    present.set({
      "IP address": network.ip_address,
      "Subnet mask": network.subnet_mask,
      Gateway: network.default_gateway,
      "Address from": METHODS[network.current_method],
      "Host name": hostname,
      "MAC address": mac,
      "Link speed": `${link_speed} Mbit/s`,
    });
    for (const [name, field] of Object.entries(fields)) if (!edited.has(name)) field.set(network.settings[name]);
  }

  const form = el("div", { class: "form" },
    servers, lock, el("fieldset", {}, el("legend", {}, "From the next boot"), Object.values(fields)), row(save));
  return Object.assign(card("Network", present, form), { follow });
}
