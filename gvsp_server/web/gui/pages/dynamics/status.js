// The status values of the nodes, which all cards of the page follow.

import { badge } from "../../parts/layout.js";
import { callService, get } from "../../shell/rest.js";

const INTERVAL_MS = 700;
const STATES = {
  IDLE: ["Idle", "neutral"],
  HALTED: ["Halted", "neutral"],
  WAITING_FOR_DATA: ["Waiting for data", "warning"],
  WAITING_FOR_INS: ["Waiting for the INS", "warning"],
  WAITING_FOR_INS_AND_SLAM: ["Waiting for the INS and SLAM", "warning"],
  WAITING_FOR_SLAM: ["Waiting for SLAM", "warning"],
  RUNNING: ["Running", "good"],
  RUNNING_WITH_SLAM: ["Running with SLAM", "good"],
  FATAL: ["Failed", "bad"],
};

export class Status {
  #listeners = [];
  #pollNow;

  constructor(page, nodes) {
    this.nodes = nodes;
    this.#pollNow = page.poll(() => this.#update(), INTERVAL_MS);
  }

  get state() {
    return this.nodes.rc_dynamics.state;
  }

  get isOn() {
    return !["IDLE", "FATAL"].includes(this.state);
  }

  get isSlamOn() {
    return ["WAITING_FOR_DATA", "RUNNING"].includes(this.nodes.rc_slam.state);
  }

  /** Calls the listener with each node's values: now, and after each poll. */
  follow(listener) {
    this.#listeners.push(listener);
    listener(this.nodes);
  }

  /** One that keeps showing the node's state. */
  badge(node) {
    const element = badge("");
    this.follow(({ [node]: { state } }) => {
      element.set(...(STATES[state] ?? [state]));
      element.title = `${node}: ${state}`;
    });
    return element;
  }

  call(node, service) {
    return callService(node, service).finally(this.#pollNow);
  }

  async #update() {
    ({ nodes: this.nodes } = await get("/gui/dynamics"));
    for (const listener of this.#listeners) listener(this.nodes);
  }
}
