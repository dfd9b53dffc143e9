"""Features as they are now: one by one, or the whole tree under each value of its selectors."""

import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from genicam_xml.nodemap import Access, Category, Command, Enumeration, GenApiError, IntegerValued, Node, Numeric, Value
from gvsp_server.testbench.client.errors import RefusedError, XmlError, as_user_errors
from gvsp_server.testbench.client.features import Features

MAX_SELECTOR_VALUES = 32
MAX_SELECTORS = 2
"""Of one feature. Any further ones stay as they are."""
MAX_CATEGORY_DEPTH = 16
_STEPS_PER_READING, _CHARACTERS_PER_STEP = 48, 16


@dataclass(frozen=True)
class Reading:
    """What does not apply to a feature, or cannot be read, is None."""

    name: str
    type: str
    access: str | None = None
    value: Value | None = None
    text: str | None = None
    unit: str | None = None
    minimum: float | None = None
    maximum: float | None = None
    increment: float | None = None
    choices: list[str] | None = None
    error: str | None = None
    selectors: Mapping[str, Value] = field(default_factory=dict)
    category: tuple[str, ...] = ()
    tooltip: str = ""


def read(node: Node, *, with_value: bool = True) -> Reading:
    """A feature that fails gives an `error`, and whatever was learnt before that."""
    found: dict[str, Any] = {}
    try:
        access = node.access
        found["access"] = access.name
        if isinstance(node, Enumeration) and access.is_available:
            found["choices"] = node.choices
        if with_value and access.is_readable and not isinstance(node, Command):
            value, text = node.value, node.text
            has_json_form = not isinstance(value, bytes) and (not isinstance(value, float) or math.isfinite(value))
            found.update(value=value if has_json_form else text, text=text)
        if isinstance(node, Numeric) and access.is_available and not node.representation.endswith("Address"):
            bounds = zip(node.range, node.UNBOUNDED, strict=True)
            low, high, step = (None if own in (usual, None) or not math.isfinite(own) else own for own, usual in bounds)
            found.update(unit=node.unit or None, minimum=low, maximum=high, increment=step)
    except (GenApiError, RefusedError) as error:
        found["error"] = str(error)
    return Reading(node.name, node.interface, tooltip=node.tooltip, **found)


def read_tree(features: Features) -> list[Reading]:
    """All that is visible and implemented, in the XML's order. Selectors are put back afterwards."""
    with as_user_errors(), features.nodes.survey(), features.nodes.snapshot():
        categories = dict(listed(features))
        selectors = _selectors(features)
        # Current values first: turning a selector may take control, which another application may hold.
        readings = {node: [_read_briefly(features, node)] for node in categories}
        groups: dict[tuple[Node, ...], list[Node]] = {}
        for node in categories:
            groups.setdefault(tuple(selectors.get(node.name, [])[:MAX_SELECTORS]), []).append(node)
        for group_selectors, group in groups.items():
            with suppress(GenApiError, XmlError, RefusedError):
                if group_selectors and (rows := list(_read_under(features, group_selectors, group))):
                    readings.update(zip(group, map(list, zip(*rows, strict=True)), strict=True))
        for node, category in categories.items():
            _spend_on(features, "".join(category), times=len(readings[node]))
    return [
        replace(reading, category=category)
        for node, category in categories.items()
        for reading in readings[node]
        if reading.access != Access.NI.name
    ]


def _read_briefly(features: Features, node: Node) -> Reading:
    """A raw register is a table or a window into a file: long, and reading it may move the window."""
    reading = read(node, with_value=node.interface != "Register")
    features.nodes.trail.spend(_STEPS_PER_READING)
    _spend_on(features, reading.name, reading.text, reading.unit, reading.error, node.tooltip, *reading.choices or ())
    return reading


def _spend_on(features: Features, *texts: str | None, times: int = 1) -> None:
    """What a listing holds counts towards its survey's limit, as selectors and links repeat a text at no cost."""
    features.nodes.trail.spend(times * sum(map(len, filter(None, texts))) // _CHARACTERS_PER_STEP)


def listed(features: Features) -> Iterator[tuple[Node, tuple[str, ...]]]:
    """Each visible feature with the first category that lists it."""
    waiting: list[tuple[Node, tuple[str, ...]]] = [(features.nodes["Root"], ())]
    seen = set()
    while waiting:
        node, path = waiting.pop()
        if node in seen or node.visibility == "Invisible":
            continue
        seen.add(node)
        if not isinstance(node, Category):
            yield node, path[1:]
        elif len(path) < MAX_CATEGORY_DEPTH:
            waiting += [(child, (*path, node.name)) for child in reversed(node.features)]


def _selectors(features: Features) -> dict[str, list[Node]]:
    """By selected feature, the outer selector first. Only the name tells a selector from a setting with effects."""
    selectors: dict[str, list[Node]] = {}
    for node in features.nodes:
        if node.name.endswith("Selector"):
            for selected in node.selected:
                selectors.setdefault(selected.name, []).append(node)
    return {name: sorted(nodes, key=lambda node: node.name in selectors) for name, nodes in selectors.items()}


def _read_under(features: Features, selectors: tuple[Node, ...], group: list[Node]) -> Iterator[list[Reading]]:
    """The group's readings for each combination of the selectors' values."""
    if not selectors:
        yield [_read_briefly(features, node) for node in group]
        return
    selector, *inner = selectors
    for value in _values(selector):
        with features.temporarily(selector.name, value):
            rows = list(_read_under(features, tuple(inner), group))
        _spend_on(features, selector.name, str(value), times=len(rows) * len(group))
        yield from ([replace(one, selectors={selector.name: value, **one.selectors}) for one in row] for row in rows)


def _values(selector: Node) -> list[Value]:
    """All of them if it can be turned, and turned back, and they are few, or else the current one."""
    if not selector.access.is_readable:
        return []
    values: list[Value] = [selector.value]
    if selector.access.is_writable and isinstance(selector, Enumeration):
        values = list(selector.choices)
    elif selector.access.is_writable and isinstance(selector, IntegerValued):
        minimum, maximum, increment = selector.range
        values = list(range(int(minimum), int(maximum) + 1, int(increment or 1))[: MAX_SELECTOR_VALUES + 1])
    return values if len(values) <= MAX_SELECTOR_VALUES and selector.value in values else [selector.value]
