// Looks for the grid, again and again, for as long as somebody watches.

import { sentence } from "../../parts/format.js";
import { post } from "../../shell/rest.js";

const PAUSE_MS = 150;
const PAUSE_WHILE_STREAMING_MS = 500;
const OVEREXPOSED = "The red squares are overexposed: shorten the exposure, or dim the light.";

export function keepLooking(page, wizardPath, onLook) {
  let number = 0;
  page.poll(async () => {
    const look = await post(`${wizardPath}/look?after=${number}`);
    if (!look.number || page.signal.aborted) return;
    number = look.number;
    await onLook(look);
  }, () => (page.state?.client.streams_to ? PAUSE_WHILE_STREAMING_MS : PAUSE_MS));
}

/** The text and the tone of a notice. */
export function verdict({ problem, pictures }, allIsWell = "The grid is detected.") {
  const isOverexposed = pictures.some(({ overlay }) => overlay.squares.some(({ overexposed }) => overexposed));
  const text = problem ? sentence(problem) : allIsWell;
  return [isOverexposed ? `${text} ${OVEREXPOSED}` : text, problem || isOverexposed ? "warning" : "good"];
}
