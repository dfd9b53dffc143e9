// The test bench. It uses only /api/sim, which answers while the cable is pulled.

import { columns, split } from "../parts/layout.js";
import { get } from "../shell/rest.js";
import { captureCard } from "./test-bench/capture.js";
import { commandsCard } from "./test-bench/commands.js";
import { faultsCard } from "./test-bench/faults.js";
import { incidentsCard } from "./test-bench/incidents.js";
import { linkCard } from "./test-bench/link.js";
import { sceneCard } from "./test-bench/scene.js";

export default async function show(page) {
  const [bodies, source] = await Promise.all([get("/sim/bodies"), get("/sim/source"), page.stylesheet("test-bench")]);
  const [link, faults, scene] = await Promise.all([
    linkCard(page), faultsCard(page, bodies), sceneCard(page, bodies, source),
  ]);
  const tools = columns(captureCard(page, bodies), incidentsCard(page, bodies));
  page.root.append(link, split([commandsCard(page), tools], [faults]), scene);
}
