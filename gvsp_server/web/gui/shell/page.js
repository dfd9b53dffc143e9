// What a page's module is handed. Whatever it starts through this ends when the page is left.

import { el } from "../parts/dom.js";
import { device } from "./device.js";
import { poll } from "./polling.js";

const stylesheets = new Map();

export class Page {
  #leaving = new AbortController();
  #boot = device.state?.boot;
  root = el("div", { class: "stack" });
  signal = this.#leaving.signal;

  get state() {
    return device.state;
  }

  /** Calls the listener with the device's state: now, and after each poll until the next boot. */
  onState(listener) {
    const tell = () => this.#boot && device.state.boot === this.#boot && listener(device.state);
    device.addEventListener("change", tell, { signal: this.signal });
    tell();
  }

  /** Returns a function that runs the task at once. */
  poll(task, intervalMs = 1000) {
    return poll(task, intervalMs, this.signal);
  }

  /** As `poll`, but the task rests while the element is out of sight. */
  pollInSight(element, task, intervalMs) {
    const isInSight = this.#sight(element, () => pollNow());
    const pollNow = this.poll(() => isInSight() && task(), intervalMs);
  }

  /** Asks for a preview only while its element is in sight. */
  watch(name, element, show) {
    device.watch(name, show, this.#sight(element, () => device.refresh()), this.signal);
  }

  /** Returns a function that says whether the element is in sight, or nearly. */
  #sight(element, onAppear) {
    let isInSight = false;
    const observer = new IntersectionObserver((entries) => {
      isInSight = entries.at(-1).isIntersecting;
      if (isInSight) onAppear();
    }, { rootMargin: "200px" });
    observer.observe(element);
    this.onLeave(() => observer.disconnect());
    return () => isInSight;
  }

  refresh() {
    device.refresh();
  }

  onLeave(listener) {
    this.signal.addEventListener("abort", listener);
  }

  /** Loads styles/NAME.css, for good. */
  stylesheet(name) {
    if (!stylesheets.has(name)) {
      const link = el("link", { rel: "stylesheet", href: `/gui/styles/${name}.css` });
      stylesheets.set(name, new Promise((resolve) => (link.onload = link.onerror = resolve)));
      document.head.append(link);
    }
    return stylesheets.get(name);
  }

  leave() {
    this.#leaving.abort();
  }
}
