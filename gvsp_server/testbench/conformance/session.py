"""The device as a check sees it: applications that talk to it, its features, and a journal of every change."""

from contextlib import AbstractContextManager, ExitStack, closing, nullcontext, suppress
from dataclasses import dataclass
from functools import cached_property, partial
from ipaddress import IPv4Address

from genicam_xml.nodemap import NodeMap, Numeric, Value
from gvsp_server.gige.endpoint import Endpoint
from gvsp_server.protocol.bootstrap import Bootstrap, PacketSizeFlag, Privilege
from gvsp_server.protocol.status import Status
from gvsp_server.testbench.client.control import Control
from gvsp_server.testbench.client.features import Features
from gvsp_server.testbench.client.port import DevicePort
from gvsp_server.testbench.conformance.application import Application, Reply, status_text
from gvsp_server.testbench.conformance.findings import Findings, SkippedError, hexadecimal
from gvsp_server.testbench.conformance.journal import Journal
from gvsp_server.testbench.conformance.profile import Profile, Xml
from gvsp_server.testbench.conformance.watch import Watch

_SELF_CLEARING_BITS: dict[int, int] = {Bootstrap.STREAM_PACKET_SIZE: PacketSizeFlag.FIRE_TEST_PACKET.value}


@dataclass(frozen=True)
class Options:
    is_disruptive: bool = False
    """Allows what cannot be undone, or takes the device off the network."""
    spare_address: IPv4Address | None = None
    """A free one in the device's subnet, to move it to."""
    frame_timeout_s: float = 10.0
    xml_file: bytes | None = None
    """Instead of the device's own."""


@dataclass
class Experience:
    """What one check has learnt for those that follow."""

    packet_size: int | None = None
    silent_streams: int = 0
    """Acquisitions in a row that brought nothing."""
    obstacle: str = ""
    """Why no further acquisition is worth starting."""
    needs_pacing: bool = False
    """Whether this host has dropped packets that came at full speed."""
    applies_heartbeat_at_once: bool | None = None


class Session(Findings):
    """Each check begins with nobody in control. Reading needs none, and `write` and `set` take it."""

    def __init__(self, device: Endpoint, options: Options, watch: Watch) -> None:
        super().__init__()
        self.address, self.options, self.watch = device, options, watch
        self.primary = Application(device, watch)
        """The application that takes control, unless a check lets another contend."""
        self.host = self.primary.route.local_address
        self.journal = Journal()
        self.address_journal = Journal()
        """Undone first and without control, as it brings the device back to its address."""
        self.experience = Experience()
        self.resources = ExitStack()
        """Closed after each check, once the journal is undone."""
        self.is_in_control = False
        """Cleared to let the heartbeat lapse."""
        self._others: list[Application] = []
        watch.on_tick = lambda: self.primary.beat() if self.is_in_control else None

    @cached_property
    def profile(self) -> Profile:
        return Profile.read(self.primary)

    @cached_property
    def xml(self) -> Xml:
        return Xml.read(self.primary, self.options.xml_file)

    @cached_property
    def features(self) -> Features:
        if (description := self.xml.description) is None:
            self.skip(f"it needs the XML: {self.xml.problem}")
        port = DevicePort(_SessionControl(self), prefers_registers=description.schema_version < (1, 1))
        return Features(NodeMap(description, port))

    def survey(self) -> AbstractContextManager[None]:
        """Bounds what the XML may make a check compute, which no wait would interrupt."""
        return self.features.nodes.survey() if self.xml.description else nullcontext()

    def secondary(self, local_host: str | None = None) -> Application:
        """Another application on this host."""
        self._others.append(self.resources.enter_context(closing(Application(self.address, self.watch, local_host))))
        return self._others[-1]

    def take_control(self, privilege: int = Privilege.CONTROL) -> Application:
        self.primary.has_contended = True
        self.primary.write_register(Bootstrap.PRIVILEGE, privilege)
        self.is_in_control = True
        return self.primary

    def release_control(self) -> None:
        self.is_in_control = False
        self.primary.write_register(Bootstrap.PRIVILEGE, 0)
        self.primary.has_contended = False

    def control(self) -> Application:
        """The primary, with whatever privilege it has."""
        return self.primary if self.is_in_control else self.take_control()

    def read(self, address: int) -> int:
        return self.primary.read_register(address)

    def keep(self, address: int) -> int:
        """Returns the register's value, and sees to it that it has that again after the check."""

        def read() -> int:
            return self.read(address) & ~_SELF_CLEARING_BITS.get(address, 0)

        if (name := register_name(address)) not in self.journal:
            self.journal.keep(name, read, partial(self.primary.write_register, address))
        return read()

    def write(self, address: int, value: int) -> None:
        self.control()
        self.keep(address)
        self.primary.write_register(address, value)

    def switch(self, address: int, bits: int, *, on: bool) -> None:
        """Leaves the register's other bits as they are."""
        self.control()
        before = self.read(address)
        if (wanted := before | int(bits) if on else before & ~int(bits)) != before:
            self.write(address, wanted)

    def can_put_back(self, name: str) -> bool:
        """Not if the feature has a value that its own XML would not let us write."""
        node, value = self.features.nodes[name], self.features[name]
        is_in_range = not isinstance(node, Numeric) or node.range.minimum <= node.number <= node.range.maximum
        return is_in_range and self.features.accepts(name, value)

    def keep_feature(self, name: str) -> None:
        self.journal.keep(name, partial(self.features.__getitem__, name), partial(self.features.__setitem__, name))

    def set(self, name: str, value: Value) -> bool:
        """Returns whether the feature has that value now. It need not exist."""
        self.control()
        before = self.features.get(name)
        if before in (None, value) or not (self.features.accepts(name, value) and self.can_put_back(name)):
            return before == value
        self.keep_feature(name)
        self.features[name] = value
        return True

    def expect_ack(self, subject: str, reply: Reply, status: Status, length: int | None = None) -> None:
        is_met = reply and reply.header.status == status and length in (None, reply.header.length)
        self.expect_that(subject, reply, status_text(status) + f" with length {length}" * (length is not None), is_met)

    def expect_register(self, subject: str, address: int, expected: int, reader: Application | None = None) -> None:
        value = (reader or self.primary).read_register(address)
        self.expect(f"{register_name(address)} {subject}", hexadecimal(value), hexadecimal(expected))

    def restore(self) -> None:
        """Undoes the journal, and leaves nobody in control. Raises `ConnectionLostError` if the device is gone."""
        self.is_in_control = False
        with self.resources:
            while self._others:
                self._others.pop().resign(transmissions=2)  # some devices leave those without control unanswered
            if self.journal:
                self._regain_control()
                self.journal.undo()
        self.is_in_control = False
        self.primary.resign()

    def _regain_control(self) -> None:
        """A device may refuse the primary a second request, so a refusal alone does not show that we have none."""
        if not self.primary.contend(Privilege.CONTROL).is_success:
            timeout_ms = self.read(Bootstrap.HEARTBEAT_TIMEOUT)
            if not self.primary.writereg((Bootstrap.HEARTBEAT_TIMEOUT, timeout_ms)).is_success:
                raise SkippedError("control cannot be had")
        self.is_in_control = True


class _SessionControl(Control):
    """Lets a `DevicePort` take control through the session."""

    def __init__(self, session: Session) -> None:
        super().__init__(session.primary)
        self._session = session

    def take(self) -> None:
        self._session.control()


def register_name(address: int) -> str:
    with suppress(ValueError):
        return f"{Bootstrap(address).name} ({hexadecimal(address)})"
    return f"register {hexadecimal(address)}"
