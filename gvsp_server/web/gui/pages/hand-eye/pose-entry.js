// The fields for a robot's pose. What is typed into them outlasts a reload.

import { el } from "../../parts/dom.js";
import { numberField } from "../../parts/fields.js";
import { ApiError } from "../../shell/rest.js";
import { memory } from "../wizard/memory.js";
import { chosenFormat, formatField, FORMATS, poseOf, rounded } from "./poses.js";

const draft = memory("hand-eye.draft");

/** `.set(pose or null)` fills or empties it. `await .read()` gives the pose, or throws what is wrong with it. */
export function poseEntry({ onEnter, onFormat }) {
  const numbers = el("fieldset", {
    class: "pose-entry",
    "aria-label": "The robot's pose",
    oninput: remember,
    onkeydown: ({ key, target }) => key === "Enter" && target.matches("input") && onEnter(),
  });
  let [format, fields] = [chosenFormat.get(), []];

  const values = () => fields.map(({ value }) => value);

  function remember() {
    draft.set({ format, values: values() });
  }

  function fill(newFormat, newValues = []) {
    format = newFormat;
    fields = FORMATS[format].map(({ name, unit }, index) =>
      numberField({ label: name, unit, value: newValues[index] ?? undefined }));
    numbers.replaceChildren(...fields);
    remember();
  }

  function set(pose) {
    choice.feedback.clear();
    fill(chosenFormat.get(), pose ? rounded(pose, chosenFormat.get()) : []);
  }

  async function read() {
    const missing = FORMATS[format].filter((_, index) => Number.isNaN(fields[index].value));
    if (!missing.length) return poseOf(format, values());
    fields.find(({ value }) => Number.isNaN(value)).input.focus();
    throw new ApiError(`enter a number for ${missing.map(({ name }) => name).join(", ")}`);
  }

  /** A pose that cannot be converted stays as it is typed, and so does the format. */
  async function convert() {
    try {
      set(values().some(Number.isNaN) ? null : await read());
    } catch (error) {
      chosenFormat.set(format);
      throw error;
    } finally {
      choice.set(format);
      onFormat();
    }
  }

  const choice = formatField(convert);
  fill(format, draft.get()?.format === format ? draft.get().values : []);
  const focus = () => fields[0].input.focus();
  return Object.assign(el("div", { class: "form" }, choice, numbers), { set, read, focus });
}
