// Repeats a task, never twice at a time, and not while the tab is hidden.

import { ApiError } from "./rest.js";

/**
 * Runs the task now, and again each interval after it has ended, until the signal aborts. The interval may be a
 * function. An ApiError is passed over, as the shell says when the device is gone.
 * Returns a function that runs the task at once, or after the run that is under way.
 */
export function poll(task, intervalMs, signal) {
  let timer;
  let isRunning = false;
  let isWantedAgain = false;

  async function run() {
    clearTimeout(timer);
    isWantedAgain = isRunning;
    if (isRunning || document.hidden || signal?.aborted) return;
    isRunning = true;
    try {
      await task();
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
    } finally {
      isRunning = false;
      const pauseMs = typeof intervalMs === "function" ? intervalMs() : intervalMs;
      timer = setTimeout(run, isWantedAgain ? 0 : pauseMs);
    }
  }

  document.addEventListener("visibilitychange", run, { signal });
  queueMicrotask(run);
  return run;
}
