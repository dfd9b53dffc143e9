"""Parameters as the REST API writes and reads them."""

from collections.abc import Collection
from typing import Any

from werkzeug.exceptions import BadRequest, Forbidden

from gvsp_server.sensor.matching import StereoMatching
from gvsp_server.sensor.node import Node, Parameter
from gvsp_server.sensor.sensor import Sensor
from gvsp_server.web.schemas import ANYTHING, BOOLEAN, INTEGER, NUMBER, STRING, Schema, one_of, record

_TYPES: dict[type, tuple[str, Schema]] = {
    bool: ("bool", BOOLEAN),
    int: ("int32", INTEGER),
    float: ("float64", NUMBER),
    str: ("string", STRING),
}
_STATIC = "StaticHigh"
PARAMETER = record(
    name=STRING,
    type=one_of(*(name for name, _ in _TYPES.values())),
    description=STRING,
    value=ANYTHING,
    default=ANYTHING,
    min=ANYTHING,
    max=ANYTHING,
)


def describe(node: Node, name: str, version: int) -> dict[str, Any]:
    parameter, value = node.parameters[name], node.values[name]
    kind, default = type(parameter.default), parameter.default
    low, high = parameter.range or ((False, True) if kind is bool else ("", ""))
    description = parameter.doc.removesuffix(".") + (f" ({parameter.unit})" if parameter.unit else "")
    if kind is str and parameter.choices:  # some clients take the choices from here
        description += f": [{', '.join(_choices(node, parameter, version))}]"
    if _is_quality(node, name):
        value, default = _shown_quality(node, version), default[0] if version == 1 else default
    limits = {"min": low, "max": high, "default": default}
    return {"name": name, "type": _TYPES[kind][0], "description": description, "value": value, **limits}


def value_schema(node: Node, name: str, version: int) -> Schema:
    parameter = node.parameters[name]
    kind = type(parameter.default)
    schema = one_of(*_choices(node, parameter, version)) if kind is str and parameter.choices else _TYPES[kind][1]
    limits = dict(zip(("minimum", "maximum"), parameter.range, strict=True)) if parameter.range else {}
    return {**schema, **limits, "description": parameter.doc}


def change(sensor: Sensor, node: Node, given: dict[str, Any], version: int) -> None:
    """All of them, or none."""
    values = {name: _converted(node.parameters.get(name), value) for name, value in given.items()}
    if isinstance(node, StereoMatching) and "quality" in values:
        values = _with_quality(node, values, version)
    require_licence(sensor, node)
    for name, value in values.items():
        if node.lacks_licence_for(name, value):
            raise Forbidden(f"{name} cannot be {value} without the stereo_plus licence")
    require_unshared_or_unlocked(sensor, node, given)
    try:
        node.set(**values)
    except ValueError as error:
        raise BadRequest(str(error)) from error


def require_licence(sensor: Sensor, node: Node) -> None:
    if not sensor.is_licensed(node):
        raise Forbidden(f"there is no licence for {node.name}")


def require_unshared_or_unlocked(sensor: Sensor, node: Node, names: Collection[str]) -> None:
    if any(p.feature or p.is_shared for p in node.parameters.values() if p.name in names):
        require_unlocked(sensor)


def require_unlocked(sensor: Sensor) -> None:
    if client := sensor.locked_by:
        raise Forbidden(
            f"the GigE Vision client {client} has locked the parameters; close it, or set RcParamLockDisable"
        )


def _converted(parameter: Parameter[Any] | None, value: Any) -> Any:
    """Java writes 3.0 for a whole number, and the manual has 1 and 0 for a switch."""
    kind = type(parameter.default) if parameter else None
    if kind is int and type(value) is float and value.is_integer():
        return int(value)
    return bool(value) if kind is bool and type(value) is int and value in (0, 1) else value


def _is_quality(node: Node, name: str) -> bool:
    """Version 1 has letters for it, and S for High with a static scene. Version 2 has words. Both take either."""
    return isinstance(node, StereoMatching) and name == "quality"


def _choices(node: Node, parameter: Parameter[Any], version: int) -> list[str]:
    choices = list(parameter.choices or ())
    if not _is_quality(node, parameter.name):
        return choices
    return [word[0] for word in choices] if version == 1 else [word for word in choices if word != _STATIC]


def _shown_quality(node: Node, version: int) -> str:
    word: str = node.values["quality"].replace(_STATIC, "High")
    if version == 1:
        return "S" if word == "High" and node.values["static_scene"] else word[0]
    return word


def _with_quality(node: StereoMatching, values: dict[str, Any], version: int) -> dict[str, Any]:
    quality, others = values["quality"], {name: value for name, value in values.items() if name != "quality"}
    if quality == _shown_quality(node, version):  # sent back as it came, perhaps beside a change of static_scene
        return others
    words = {word[0]: word for word in StereoMatching.quality.choices or ()}
    if quality not in [*words, *words.values()]:
        choices = ", ".join(_choices(node, StereoMatching.quality, version))
        raise BadRequest(f"quality takes one of {choices}, not {quality!r}")
    if quality not in words:
        return values
    # Another letter after S ends the static scene. A whole list still has the old value for that, but means the same.
    is_told = "static_scene" in values and values.keys() != node.parameters.keys()
    ends_static = _shown_quality(node, 1) == "S" != quality and not is_told
    return others | {"quality": words[quality]} | ({"static_scene": False} if ends_static else {})
