"""Derives a feature from each parameter that asks for one."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from genicam_xml import features
from genicam_xml.features import Boolean, Enumeration, Feature, Float, Integer, numbered
from gvsp_server.gige.bindings import Binding, fixed
from gvsp_server.sensor.node import As, Node, Parameter


def parameter_features(node: Node, *, colour: bool) -> Iterator[features.Node | Binding]:
    selected: dict[str, dict[str, Binding]] = {}
    for parameter in node.parameters.values():
        view = parameter.feature
        if view is None or (parameter.needs_colour and not colour):
            continue
        binding = _bind(node, parameter, view)
        if view.selected_by is None:
            yield binding
            continue
        selector, entry = view.selected_by
        siblings = selected.setdefault(view.name, {})
        siblings[entry] = binding
        if len(siblings) == len(selector.entries):
            yield from (selector, _merge(selector, siblings))


def _bind(node: Node, parameter: Parameter[Any], view: As) -> Binding:
    feature, name = _declare(parameter, view), parameter.name
    if entries := view.entries:
        return Binding(
            feature,
            lambda: next(entry for entry, values in entries.items() if values.items() <= node.values.items()),
            lambda entry: node.set(**entries[entry]),
        )
    if view.scale != 1:
        return Binding(feature, lambda: _scaled(node.values[name], view), lambda v: node.set(**{name: v / view.scale}))
    if parameter.choices == (False,):  # drivers take write access for the licence
        return fixed(feature, False)
    return Binding(feature, lambda: node.values[name], lambda value: node.set(**{name: value}))


def _scaled(value: float, view: As) -> float:
    """Without the rounding, a client that wrote 5000 would read 5000.000000000001."""
    return float(f"{value * view.scale:.15g}")


def _declare(parameter: Parameter[Any], view: As) -> Feature:
    common: dict[str, Any] = {
        "name": view.name,
        "doc": view.doc or parameter.doc,
        "category": view.category,
        "is_standard": view.is_standard,
    }
    if view.entries or isinstance(parameter.default, str):
        return Enumeration(**common, entries=numbered(*(view.entries or parameter.choices or ())))
    if isinstance(parameter.default, bool):
        return Boolean(**common)
    assert parameter.range, f"{parameter.name} needs a range to be a feature"
    if isinstance(parameter.default, int):
        return Integer(**common, range=parameter.range, unit=parameter.unit)
    low, high = (_scaled(limit, view) for limit in parameter.range)
    return Float(**common, range=(low, high), unit=view.unit or parameter.unit)


def _merge(selector: features.Selector, bindings: dict[str, Binding]) -> Binding:
    getters = {entry: binding.get for entry, binding in bindings.items() if binding.get}
    setters = {entry: binding.set for entry, binding in bindings.items() if binding.set}
    feature = replace(bindings[selector.entries[0]].feature, selector=selector)
    return Binding(feature, lambda entry: getters[entry](), lambda entry, value: setters[entry](value))
