"""A device's features by name, with errors for users."""

from collections.abc import Iterator
from contextlib import contextmanager

from genicam_xml.nodemap import Command, Enumeration, FeatureError, NodeMap, Value
from gvsp_server.errors import UserError
from gvsp_server.printable import printable
from gvsp_server.testbench.client.errors import RefusedError, as_user_errors, undoing


class Features:
    def __init__(self, nodes: NodeMap) -> None:
        self.nodes = nodes
        """For ranges, units, access modes and the rest."""

    def __contains__(self, name: str) -> bool:
        """Whether the device offers it just now."""
        with _about(name):
            return name in self.nodes and self.nodes[name].access.is_available

    def __getitem__(self, name: str) -> Value:
        with _about(name):
            return self.nodes[name].value

    def __setitem__(self, name: str, value: Value) -> None:
        with _about(name):
            self.nodes[name].value = value

    def get(self, name: str) -> Value | None:
        """None if there is no such feature to read."""
        with _about(name):
            return self[name] if name in self.nodes and self.nodes[name].access.is_readable else None

    def choices(self, name: str) -> list[str]:
        """Empty if there is no such enumeration."""
        with _about(name):
            node = self.nodes.get(name)
            return node.choices if isinstance(node, Enumeration) and name in self else []

    def accepts(self, name: str, value: Value) -> bool:
        """Whether the feature is writable and, if it is an enumeration, offers the value."""
        with _about(name):
            is_writable = name in self.nodes and self.nodes[name].access.is_writable
            return is_writable and (not isinstance(value, str) or value in (self.choices(name) or [value]))

    def execute(self, name: str) -> None:
        with _about(name):
            if not isinstance(node := self.nodes[name], Command):
                raise FeatureError(f"{name} is no command, but a {node.interface}")
            node.execute()

    @contextmanager
    def temporarily(self, name: str, value: Value) -> Iterator[None]:
        """Nested within a selector's, it restores the feature under the right selector value."""
        before = self[name]
        if before == value:
            yield
            return
        # Armed before the write, as Ctrl-C may come between the device's acting on it and its acknowledge.
        with undoing(lambda: self.__setitem__(name, before)):
            self[name] = value
            yield


@contextmanager
def _about(name: str) -> Iterator[None]:
    """The device's refusal names an address, which means little to the user."""
    if not isinstance(name, str):
        raise UserError(f"{name!r} is no feature's name; give a text such as 'Gain'")
    try:
        with as_user_errors():
            yield
    except RefusedError as error:
        if error.__cause__:
            raise
        raise RefusedError(f"{printable(name)}: {error}", error.status) from error
