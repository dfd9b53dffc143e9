// The arrow keys, for what is otherwise done with the pointer.

const DIRECTIONS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

/** Makes the element a stop for Tab, whose label says what the keys do. `onArrow(dx, dy, event)` gets -1, 0 or 1. */
export function steerByArrows(element, label, onArrow) {
  Object.assign(element, { tabIndex: 0, role: "application", ariaLabel: label });
  element.addEventListener("keydown", (event) => {
    if (!(event.key in DIRECTIONS) || event.altKey || event.metaKey) return;
    event.preventDefault();
    onArrow(...DIRECTIONS[event.key], event);
  });
}
