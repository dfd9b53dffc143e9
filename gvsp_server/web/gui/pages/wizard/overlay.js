// Draws a detection of the grid over its image.

import { svg } from "../../parts/dom.js";

const CHECK_MARK = [[-0.3, 0], [-0.08, 0.24], [0.32, -0.24]];

const pointList = (points) => points.map(({ x, y }) => `${x},${y}`).join(" ");

export function polygon(kind, points) {
  return svg("polygon", { class: kind, points: pointList(points) });
}

/** Shows a picture of a look in an `imageView`, with further shapes beneath the detection. */
export function showDetection(view, picture, shapes = []) {
  const { squares, outline, sensitive_areas: areas } = picture.overlay;
  view.show(picture);
  // The detection has the first pixel's centre at (0, 0).
  view.overlay.replaceChildren(svg("g", { class: "detection", transform: "translate(0.5 0.5)" },
    shapes,
    squares.filter(({ overexposed }) => overexposed).map(({ corners }) => polygon("overexposed", corners)),
    squares.filter(({ found }) => found).map(checkMark),
    outline.length > 0 && polygon("border", outline),
    areas.map((area, corner) => sensitiveArea(area, outline[corner]))));
}

export function cross({ width, height }) {
  const [x, y, arm] = [(width - 1) / 2, (height - 1) / 2, width / 50];
  return svg("path", { class: "cross", d: `M${x - arm} ${y}h${2 * arm}M${x} ${y - arm}v${2 * arm}` });
}

function checkMark({ corners: [first, , opposite] }) {
  const [x, y] = [(first.x + opposite.x) / 2, (first.y + opposite.y) / 2];
  const side = Math.hypot(first.x - opposite.x, first.y - opposite.y) / Math.SQRT2;
  const points = CHECK_MARK.map(([right, down]) => ({ x: x + right * side, y: y + down * side }));
  return svg("polyline", { class: "check", points: pointList(points) });
}

function sensitiveArea({ center, radius, hit }, corner) {
  return [
    svg("circle", { class: hit ? "area is-hit" : "area", cx: center.x, cy: center.y, r: radius }),
    corner && svg("polyline", { class: "guide", points: pointList([corner, center]) }),
  ];
}
