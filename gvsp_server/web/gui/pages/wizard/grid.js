// The calibration grid: where to get one, and its size.

import { el } from "../../parts/dom.js";
import { numberField } from "../../parts/fields.js";
import { parameterField } from "./parameters.js";

export const PRINTED_GRID = { grid_width: 0.26, grid_height: 0.18 };

export function printableGrid() {
  return el("p", { class: "muted" },
    "No grid yet? Print ",
    el("a", { href: "/api/gui/wizards/grid.pdf", download: "calibration-grid.pdf" }, "the grid for A4 (PDF)"),
    " at actual size, glue it to a flat plate, and measure it: printers stretch.");
}

export function gridSizeFields(page, node) {
  return [
    parameterField(page, node, "grid_width", numberField, { label: "Grid width" }),
    parameterField(page, node, "grid_height", numberField, { label: "Grid height" }),
  ];
}
