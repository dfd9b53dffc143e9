"""Groups quadrilaterals that lie as the squares of a grid do, and gives each its column and row."""

from collections import deque
from dataclasses import dataclass

import numpy as np

from gvsp_server.vision.pose import Floats

_FEWEST = 6
_STEPS = ((1, 0), (0, 1), (-1, 0), (0, -1))


@dataclass(frozen=True, eq=False)
class Lattice:
    cells: Floats
    """(n, 2) whole numbers, from any origin and in any of the four turns, but never mirrored."""

    quads: Floats
    """(n, 4, 2)"""


def lattices(quads: Floats) -> list[Lattice]:
    """The largest first."""
    if len(quads) < _FEWEST:
        return []
    links = _links(quads)
    free = set(range(len(quads)))
    groups = [_grow(seed, links, free) for seed in range(len(quads)) if seed in free]
    return [
        Lattice(np.array(list(group), np.float64), quads[list(group.values())])
        for group in sorted(groups, key=len, reverse=True)
        if len(group) >= _FEWEST
    ]


def _links(quads: Floats) -> list[dict[int, int]]:
    """For each quad, the sides behind which it has a neighbour that returns the favour: {neighbour: side}."""
    centres = quads.mean(axis=1)
    outward = quads + np.roll(quads, -1, axis=1) - 2 * centres[:, None]  # across each side, one side long
    to_sides = np.linalg.inv(outward[:, :2].transpose(0, 2, 1))
    areas = 1 / np.abs(np.linalg.det(to_sides))
    alike = (areas[:, None] < 2.2 * areas) & (areas < 2.2 * areas[:, None])
    near = np.abs(centres[:, None, 0] - centres[:, 0]) + np.abs(centres[:, None, 1] - centres[:, 1])
    first, second = np.nonzero(alike & (near < 5 * np.abs(outward).max(axis=(1, 2))[:, None]))
    offsets = (to_sides[first] @ (centres[second] - centres[first])[..., None])[..., 0]
    along = offsets @ np.transpose(_STEPS)
    side, distance = along.argmax(axis=1), along.max(axis=1)
    fits = np.flatnonzero((distance > 1.4) & (distance < 3.3) & (np.abs(offsets).min(axis=1) < 0.3 * distance))
    nearest = {(int(first[i]), int(side[i])): int(second[i]) for i in fits[np.argsort(-distance[fits])]}
    links: list[dict[int, int]] = [{} for _ in quads]
    for (quad, its_side), neighbour in nearest.items():
        links[quad][neighbour] = its_side
    return [{other: side for other, side in own.items() if quad in links[other]} for quad, own in enumerate(links)]


def _grow(seed: int, links: list[dict[int, int]], free: set[int]) -> dict[tuple[int, int], int]:
    """Walks from neighbour to neighbour. `turn` is the step that a quad's side 0 stands for."""
    group = {(0, 0): seed}
    free.remove(seed)
    queue = deque([(seed, 0, 0, 0)])
    while queue:
        quad, column, row, turn = queue.popleft()
        for neighbour, side in links[quad].items():
            step = (side + turn) % 4
            cell = (column + _STEPS[step][0], row + _STEPS[step][1])
            if neighbour in free and cell not in group:
                free.remove(neighbour)
                group[cell] = neighbour
                queue.append((neighbour, *cell, step + 2 - links[neighbour][quad]))
    return group
