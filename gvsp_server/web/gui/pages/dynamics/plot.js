// Paths seen from above, with one scale for both axes, a grid and a scale bar.

import { el, setText, svg } from "../../parts/dom.js";
import { plainNumber } from "../../parts/format.js";

const MARGIN_PX = 34;
const SMALLEST_SPAN_M = 0.05;
const WIDEST_CELL_PX = 110;
const WEDGE = "M0 0L26-12A29 29 0 0 1 26 12z";

/** `.show(paths)` takes a list of { kind, points, view }. A path with a `view` ends in a camera that looks so. */
export function planView(page, label, { width, height }) {
  const drawing = svg("svg", { role: "img", "aria-label": label });
  const note = el("p", { class: "preview-note" });
  const element = el("div", { class: "stage plan" }, drawing, note);
  element.style.aspectRatio = `${width} / ${height}`;
  let shown = [];

  function draw() {
    if (!element.clientWidth) return;
    const frame = fit(shown.flatMap(({ points }) => points), element.clientWidth, element.clientHeight);
    drawing.replaceChildren(grid(frame), ...shown.map((path) => line(path, frame)), ...cameras(shown, frame));
    if (shown.length) drawing.append(scale(frame));
  }

  const observer = new ResizeObserver(draw);
  observer.observe(element);
  page.onLeave(() => observer.disconnect());
  return Object.assign(element, {
    note: (text) => setText(note, text),
    show(paths) {
      shown = paths.filter(({ points }) => points.length);
      draw();
    },
  });
}

/** Where metres land in pixels, so that all points are in sight. y points up. */
function fit(points, width, height) {
  const [across, along] = [0, 1].map((axis) => extent(points.map((point) => point[axis])));
  const pxPerM = Math.min((width - 2 * MARGIN_PX) / across.span, (height - 2 * MARGIN_PX) / along.span);
  const place = ([x, y]) => [width / 2 + (x - across.middle) * pxPerM, height / 2 - (y - along.middle) * pxPerM];
  const cellM = roundedDown(WIDEST_CELL_PX / pxPerM);
  return { width, height, place, cellM, cellPx: cellM * pxPerM };
}

function extent(values) {
  const [low, high] = values.length ? [Math.min(...values), Math.max(...values)] : [0, 0];
  return { middle: (low + high) / 2, span: Math.max(high - low, SMALLEST_SPAN_M) };
}

/** To 1, 2 or 5 times a power of ten. */
function roundedDown(length) {
  const decade = 10 ** Math.floor(Math.log10(length));
  return decade * ([5, 2].find((factor) => factor * decade <= length) ?? 1);
}

function grid({ width, height, place, cellPx }) {
  const [originX, originY] = place([0, 0]);
  const lines = (origin, size) =>
    Array.from({ length: size / cellPx + 3 }, (_, index) => Math.round((origin % cellPx) + (index - 1) * cellPx) + 0.5);
  const verticals = lines(originX, width).map((x) => `M${x} 0V${height}`);
  const horizontals = lines(originY, height).map((y) => `M0 ${y}H${width}`);
  return svg("path", { class: "grid", d: [...verticals, ...horizontals].join("") });
}

function line({ kind, points }, { place }) {
  return svg("polyline", { class: `path ${kind}`, points: points.map((point) => place(point).join()).join(" ") });
}

function cameras(paths, { place }) {
  return paths.filter(({ view }) => view).map(({ kind, points, view: [x, y] }) => {
    const transform = `translate(${place(points.at(-1))}) rotate(${(Math.atan2(-y, x) * 180) / Math.PI})`;
    return svg("g", { class: `camera ${kind}`, transform }, svg("path", { d: WEDGE }), svg("circle", { r: 4.5 }));
  });
}

function scale({ height, cellM, cellPx }) {
  const length = cellM < 1 ? `${plainNumber(cellM * 100)} cm` : `${plainNumber(cellM)} m`;
  return svg("g", { class: "scale", transform: `translate(12 ${height - 12})` },
    svg("path", { d: `M0-5V0H${cellPx}V-5` }), svg("text", { x: cellPx + 7, y: 1 }, length));
}
