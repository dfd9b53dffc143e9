import { el } from "../parts/dom.js";
import { stack } from "../parts/layout.js";
import { get } from "../shell/rest.js";
import { accessCard } from "./system/access.js";
import { clockCard } from "./system/clock.js";
import { firmwareCard } from "./system/firmware.js";
import { licenceCard } from "./system/licence.js";
import { backupCard, rebootCard } from "./system/maintenance.js";
import { networkCard } from "./system/network.js";

export default async function show(page) {
  await page.stylesheet("system");
  const [system, licence] = await Promise.all([get("/v2/system"), get("/v2/system/license")]);
  const followers = [networkCard(page), clockCard(page), firmwareCard()];
  const [network, clock, firmware] = followers;
  const follow = (described) => followers.forEach((card) => card.follow(described));
  follow(system);
  page.poll(async () => follow(await get("/v2/system")));
  page.root.append(el("div", { class: "halves" },
    stack(network, clock), stack(firmware, licenceCard(licence), backupCard(), accessCard(page), rebootCard())));
}
