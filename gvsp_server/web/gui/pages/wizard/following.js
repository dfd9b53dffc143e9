// What the device says of a wizard, kept up to date, since a program or another tab may take part.

import { get } from "../../shell/rest.js";

const INTERVAL_MS = 2000;

/** `.now` is the latest answer. `.onChange(page, listener)` calls now, and whenever it differs. */
export async function follow(page, path) {
  const changes = new EventTarget();
  let [asked, answered] = [0, 0];
  const followed = {
    now: null,
    async refresh() {
      const number = ++asked;
      const answer = await get(path);
      if (number < answered) return; // overtaken
      const isNew = JSON.stringify(answer) !== JSON.stringify(followed.now);
      [answered, followed.now] = [number, answer];
      if (isNew) changes.dispatchEvent(new Event("change"));
    },
    onChange({ signal }, listener) {
      changes.addEventListener("change", () => listener(followed.now), { signal });
      listener(followed.now);
    },
  };
  await followed.refresh();
  page.poll(followed.refresh, INTERVAL_MS);
  return followed;
}
