// The third step: recording the robot's pose and an image for each of eight views.

import { button, confirm } from "../../parts/buttons.js";
import { el, setText } from "../../parts/dom.js";
import { card, feedback, notice, row, split } from "../../parts/layout.js";
import { memory } from "../wizard/memory.js";
import { stepBar } from "../wizard/steps.js";
import { liveDetection } from "./detection.js";
import { call } from "./node.js";
import { poseEntry } from "./pose-entry.js";
import { toPlacement } from "./poses.js";
import { SLOT_NAMES, slotTile } from "./slots.js";

const selected = memory("hand-eye.slot", 0);

export function recordStep(page, session) {
  const { calibration } = session;
  const storedIn = (slot) => calibration.now.slots.find((stored) => stored.slot === slot);
  const editor = editorCard(page, session, { onStored: () => select(nextEmpty()), onFormat: () => slots.update() });
  const slots = slotsCard(session, {
    onSelect(slot) {
      if (slot !== selected.get()) select(slot);
      editor.focus();
    },
    onClear: () => select(0),
  });
  let next;

  function nextEmpty() {
    const following = SLOT_NAMES.map((_, step) => (selected.get() + step) % SLOT_NAMES.length);
    return following.find((slot) => !storedIn(slot)) ?? selected.get();
  }

  function select(slot) {
    selected.set(slot);
    editor.show(storedIn(slot)?.pose);
    slots.update();
  }

  const bar = stepBar((options) => [
    button("Back", () => session.enter("detection"), options),
    (next = button("Next", () => session.enter("compute"), { ...options, kind: "primary" })),
  ]);
  calibration.onChange(page, (now) => {
    next.disabled = now.slots.length < now.fewest_poses;
    slots.update();
  });
  return [split([slots], [editor]), bar];
}

function slotsCard({ calibration, views }, { onSelect, onClear }) {
  const [line, tally] = [feedback(), notice()];
  const figures = calibration.now.parameters.tcp_rotation_axis < 0 ? views.six_axes : views.four_axes;
  const tiles = figures.map((figure, slot) => slotTile(slot, figure, {
    onSelect: () => onSelect(slot),
    async onDelete() {
      await call("delete_poses", { slots: [slot] });
      await calibration.refresh();
      onSelect(slot);
    },
    feedback: line,
  }));
  const clear = button("Clear all poses", async () => {
    const explanation = "Their images are deleted, too. A saved calibration stays.";
    if (!(await confirm("Clear all poses?", explanation, "Clear"))) return;
    await call("reset_calibration");
    await calibration.refresh();
    onClear();
  }, { kind: "danger", feedback: line });

  function update() {
    const { slots } = calibration.now;
    tiles.forEach((tile, slot) => tile.set(slots.find((stored) => stored.slot === slot), slot === selected.get()));
    tally.set(...tallyOf(calibration.now));
    clear.disabled = !slots.length;
  }

  const hint = "Move the robot until the camera sees the grid about as the figure shows.";
  const element = card({ title: "Views", hint, actions: clear }, el("ol", { class: "slots" }, tiles), tally, line);
  return Object.assign(element, { update });
}

function tallyOf({ slots, fewest_poses: fewest }) {
  const unseen = slots.filter(({ slot }) => slot >= SLOT_NAMES.length).length;
  const others = unseen ? ` A program has stored ${unseen} of them in further slots.` : "";
  const stored = `${slots.length === 1 ? "1 pose is" : `${slots.length || "No"} poses are`} stored.${others}`;
  if (slots.length < fewest) return [`${stored} It takes at least ${fewest}.`, "neutral"];
  if (slots.length < SLOT_NAMES.length) return [`${stored} That will do, but eight are better.`, "accent"];
  return [stored, "good"];
}

function editorCard(page, { calibration, simulator }, { onStored, onFormat }) {
  const line = feedback();
  const entry = poseEntry({ onEnter: () => take.click(), onFormat });
  const take = button("Take picture", async () => {
    const slot = selected.get();
    await call("set_pose", { slot, pose: toPlacement(await entry.read()) });
    await calibration.refresh();
    const wasTyping = entry.contains(document.activeElement);
    if (slot === selected.get()) onStored();
    if (wasTyping) entry.focus();
    return `${SLOT_NAMES[slot]} is stored`;
  }, { kind: "primary", feedback: line });
  const move = simulator && button("Move the robot there", async () => {
    entry.set(await simulator.moveToView(selected.get()));
  }, { feedback: line });
  const heading = { title: SLOT_NAMES[selected.get()], hint: "Enter the pose of the flange in the frame of the base." };
  const element = card(heading, liveDetection(page), entry, row(move, take, line));

  function show(pose) {
    setText(element.querySelector("h2"), SLOT_NAMES[selected.get()]);
    entry.set(pose);
    line.clear();
  }

  return Object.assign(element, { show, focus: () => (move ?? entry).focus() });
}
