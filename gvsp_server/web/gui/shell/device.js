// The device as this tab knows it, from one poll that also brings the previews.

import { lock } from "./lock.js";
import { poll } from "./polling.js";
import { ApiError, get, request } from "./rest.js";

const QUIET_INTERVAL_MS = 1000;
const PATIENCE_MS = 8000;
const UNPLUGGED = 503;

/** Sends "change" after each poll. */
class Device extends EventTarget {
  /** "connecting", "ready", "booting", "unplugged" or "gone". */
  presence = "connecting";
  /** The last answer of /gui/state. */
  state = null;
  /** Each node's parameter declarations. */
  declarations = {};
  #viewers = new Set();
  #changes = 0;
  #pollNow = () => {};

  start() {
    const isLive = () => this.presence === "ready" && this.#wishes().length > 0;
    this.#pollNow = poll(() => this.#update(), () => (isLive() ? this.state.interval_s * 1000 : QUIET_INTERVAL_MS));
  }

  /** To be called after a change. An answer that is on its way may be older than that, and is dropped. */
  refresh() {
    this.#changes += 1;
    this.#pollNow();
  }

  /** Hands each new picture of that name to `show`, while `isWanted()` and until the signal aborts. */
  watch(name, show, isWanted, signal) {
    const viewer = { name, show, isWanted, version: "" };
    this.#viewers.add(viewer);
    signal.addEventListener("abort", () => this.#viewers.delete(viewer));
  }

  #wishes() {
    const wanting = [...this.#viewers].filter((viewer) => viewer.isWanted());
    wanting.sort((a, b) => b.version.localeCompare(a.version)); // for each name the last counts: the oldest
    return wanting.map(({ name, version }) => ["preview", `${name}:${version}`]);
  }

  async #update() {
    const changes = this.#changes;
    try {
      const path = `/gui/state?${new URLSearchParams(this.#wishes())}`;
      const state = await request("GET", path, undefined, { timeoutMs: PATIENCE_MS });
      if (changes !== this.#changes) return;
      if (state.boot !== this.state?.boot) this.declarations = await get("/gui/parameters");
      this.state = state;
      lock.follow(state.has_password);
      this.presence = state.is_ready ? "ready" : "booting";
      this.#show(state.previews);
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      this.presence = error.status === UNPLUGGED ? "unplugged" : "gone";
    }
    this.dispatchEvent(new Event("change"));
  }

  #show(pictures) {
    for (const viewer of this.#viewers) {
      const picture = pictures[viewer.name];
      if (!picture) continue;
      viewer.version = picture.version;
      viewer.show(picture);
    }
  }
}

export const device = new Device();
