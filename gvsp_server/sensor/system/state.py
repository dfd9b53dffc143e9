"""What the device remembers, and its form as a JSON document."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, is_dataclass, replace
from ipaddress import IPv4Address
from typing import Any, TypeVar

from gvsp_server.gige.addressing import NetworkSettings
from gvsp_server.gige.identity import USER_NAME_BYTES
from gvsp_server.protocol.layout import encode_text
from gvsp_server.sensor.licence import Licence
from gvsp_server.sensor.models import DEFAULT_USER_NAME
from gvsp_server.sensor.node import Node, Values
from gvsp_server.sensor.system.firmware import Firmware
from gvsp_server.sensor.system.servers import Servers

Record = TypeVar("Record")


@dataclass(frozen=True)
class State:
    parameters: Mapping[str, Values] = field(default_factory=dict)
    """By node. Values are checked when they are applied, as their limits depend on the source."""
    network: NetworkSettings = field(default_factory=NetworkSettings)
    user_name: str = DEFAULT_USER_NAME
    firmware: Firmware = field(default_factory=Firmware)
    licence: Licence = field(default_factory=Licence)
    servers: Servers = field(default_factory=Servers)
    ui_lock: str = ""
    """A salted digest of the Web GUI's password, if it has one."""

    def __post_init__(self) -> None:
        encode_text(self.user_name, USER_NAME_BYTES)
        if not all(isinstance(values, Mapping) for values in self.parameters.values()):
            raise ValueError("parameters must hold an object for each node")

    def with_parameters(self, node: Node, values: Values | None) -> "State":
        others = dict(self.parameters)
        saved = others.pop(node.name, {})
        return replace(
            self, parameters=others if values is None else {**others, node.name: node.to_save(values, saved)}
        )


def to_document(value: Any) -> Any:
    if is_dataclass(value):
        return {member.name: to_document(getattr(value, member.name)) for member in fields(value)}
    return str(value) if isinstance(value, IPv4Address) else value


def from_document(defaults: Record, document: object, name: str = "the document") -> Record:
    """What is missing stays as in `defaults`, which also give the types. Raises `ValueError` with the cause."""
    kind: Any = dict if is_dataclass(defaults) else str if isinstance(defaults, IPv4Address) else type(defaults)
    if type(document) is not kind:
        raise ValueError(f"{name} must be {_KINDS[kind]}, not {_KINDS.get(type(document), 'null')}")
    given: Any = document
    if is_dataclass(defaults) and not isinstance(defaults, type):
        names = [member.name for member in fields(defaults) if member.name in given]
        given = replace(defaults, **{key: from_document(getattr(defaults, key), given[key], key) for key in names})
    elif isinstance(defaults, IPv4Address):
        try:
            given = IPv4Address(given or 0)
        except ValueError:
            raise ValueError(f"{name} must be an IPv4 address, not {given!r}") from None
    result: Record = given
    return result


_KINDS = {dict: "an object", list: "a list", str: "a string", bool: "true or false", int: "a number", float: "a number"}
