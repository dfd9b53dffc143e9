// An image with an overlay in image coordinates.

import { el, setText, svg } from "./dom.js";
import { clamp } from "./format.js";

const HIGHEST = "max(70vh, 480px)"; // so that an upright image fits the window
const WAITING = "Waiting for an image…";

/**
 * Shows what it is handed with `.show({ url, width, height })`. `.overlay` is an SVG whose units are the pixels of
 * `.size`; `.pointAt(event)` gives a pointer's place in them. `.note(text)` writes on it.
 */
export function imageView(label, size = { width: 4, height: 3 }) {
  const image = el("img", { alt: label, draggable: "false", hidden: true });
  const overlay = svg("svg", { class: "overlay", preserveAspectRatio: "none" });
  const note = el("p", { class: "preview-note" }, WAITING);
  const stage = el("div", { class: "stage" }, image, overlay, note);
  const element = el("figure", { class: "preview" }, stage, el("figcaption", {}, label));

  function resize({ width, height }) {
    if (element.size?.width === width && element.size?.height === height) return;
    element.size = { width, height };
    overlay.setAttribute("viewBox", `0 0 ${width} ${height}`);
    stage.style.aspectRatio = `${width} / ${height}`;
    stage.style.maxWidth = `calc(${HIGHEST} * ${width / height})`;
  }

  resize(size);
  return Object.assign(element, {
    overlay,
    stage,
    note: (text) => setText(note, text || (image.hidden ? WAITING : "")),
    show(picture) {
      resize(picture);
      Object.assign(image, { src: picture.url, hidden: false });
      if (note.textContent === WAITING) setText(note, "");
    },
    pointAt({ clientX, clientY }) {
      const box = stage.getBoundingClientRect();
      return {
        x: clamp((clientX - box.left) / box.width, 0, 1) * element.size.width,
        y: clamp((clientY - box.top) / box.height, 0, 1) * element.size.height,
      };
    },
  });
}

/** An `imageView` of "left", "right", "disparity" or "confidence" that keeps itself up to date. */
export function preview(page, name, label, { onPicture } = {}) {
  const view = imageView(label, page.state.camera);
  view.dataset.preview = name;
  page.watch(name, view, (picture) => {
    view.show(picture);
    onPicture?.(picture);
  });
  page.onState((state) => view.note(standstill(state, name)));
  return view;
}

/** Why the picture does not move, if there is a reason. */
function standstill({ client, nodes }, name) {
  const isDepth = name === "disparity" || name === "confidence";
  const isSingle = isDepth && nodes.rc_stereomatching.values.acquisition_mode !== "Continuous";
  if (!isSingle && !client.paces_previews) return "";
  if (client.address && !client.views.includes(isDepth ? "depth" : name)) return "Paused until the client streams it";
  if (isSingle || client.is_triggered) return "One image for each trigger";
  return "";
}
