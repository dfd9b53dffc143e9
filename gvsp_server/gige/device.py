"""A GigE Vision transmitter without its sockets: registers, channels, clock and description, joined."""

import logging
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from genicam_xml.categories import Category
from genicam_xml.features import Enumeration, Integer, Node, Visibility, numbered
from genicam_xml.writer import write_xml
from gvsp_server.gige.acquisition import Acquisition
from gvsp_server.gige.actions import Actions
from gvsp_server.gige.addressing import Addressing
from gvsp_server.gige.bindings import Binding, place
from gvsp_server.gige.clock import Clock
from gvsp_server.gige.control import ANSWER_TIME_MS, Answer, ControlChannel, Request
from gvsp_server.gige.description import description_registers
from gvsp_server.gige.events import EventKind, Events
from gvsp_server.gige.identity import Identity, UserName
from gvsp_server.gige.interface import NO_ADDRESS, Interface
from gvsp_server.gige.message import MessageChannel
from gvsp_server.gige.privilege import Control
from gvsp_server.gige.ptp.service import Ptp
from gvsp_server.gige.registers import Register, RegisterMap, word
from gvsp_server.gige.standard_features import STANDARD_FEATURES
from gvsp_server.gige.stream import StreamChannel
from gvsp_server.gige.stream_settings import StreamRegisters
from gvsp_server.gige.throttled_log import ThrottledLog
from gvsp_server.health import Health
from gvsp_server.protocol import gvcp
from gvsp_server.protocol.bootstrap import Bootstrap, GvcpCapability, GvcpConfiguration
from gvsp_server.protocol.status import Status

log = logging.getLogger(__name__)

DEFAULT_LINK_SPEED_MBIT = 1000
_LONGEST_PAUSE_S = 0.02
"""Of a channel that fails. The next command or block may well be sound, and must not wait."""
_VERSION_2_1 = 0x0002_0001
_BIG_ENDIAN_TRANSMITTER_WITH_UTF_8 = 0x8000_0001
_LACKING = GvcpCapability.EVENTDATA | GvcpCapability.ACK_DELAY | GvcpCapability.WRITABLE_ACK_DELAY
_CAPABILITIES = sum(GvcpCapability) - _LACKING
_NEEDS_EXTENDED_STATUS = (Status.NO_REF_TIME, Status.OVERFLOW)


class Device:
    """Its owner adds features with `describe`, and offers images to `stream`. A `Server` puts it on the network."""

    def __init__(
        self,
        identity: Identity,
        interface: Interface,
        *,
        user_name: str = "",
        link_speed_mbit: int = DEFAULT_LINK_SPEED_MBIT,
        clock_offset_s: float = 0.0,
    ) -> None:
        self.identity = identity
        self.user_name = UserName(user_name)
        self.link_speed_mbit = link_speed_mbit
        self.stream_source_port = self.message_source_port = 0
        self.wake: Callable[[], None] = lambda: None
        """Set by the server: tells it, from any thread, that a deadline may have come nearer."""
        self.nodes: list[Node] = []
        self.xml = b""
        self._options = GvcpConfiguration(0)
        self._test_delay_ms = 0
        self._log = ThrottledLog(log)
        self.control_health = Health("the control channel", log, longest_pause_s=_LONGEST_PAUSE_S)
        self.stream_health = Health("the stream channel", log, longest_pause_s=_LONGEST_PAUSE_S)
        self.interface_health = Health("the network interface", log)

        self.addressing = Addressing(interface)
        self.clock = Clock(clock_offset_s)
        self.ptp = Ptp(self.clock, lambda: self.interface, identity.mac)
        self.control = Control()
        self.stream = StreamChannel()
        self.acquisition = Acquisition(self.stream)
        self.actions = Actions(lambda signal, at_ns: self.acquisition.trigger(signal, self.clock.monotonic_at(at_ns)))
        self.messages = MessageChannel(lambda: self.message_source_port)
        self.events = Events(self.clock, self._post, lambda: self.stream.settings.extended_ids)

        stream_registers = StreamRegisters(self.stream, lambda: self.stream_source_port)
        self.registers = RegisterMap(self._own_registers())
        for part in (identity, self.user_name, self.addressing, self.clock, self.ptp):
            self.registers.add(part.registers())
        for channel in (stream_registers, self.messages, self.actions):
            self.registers.add(channel.registers())
        self.channel = ControlChannel(self.registers, self.control, lambda: self.interface.address.network)
        self.channel.handlers[gvcp.Code.PACKETRESEND] = self._resend
        self.channel.handlers[gvcp.Code.FORCEIP] = self._force_ip
        self.channel.handlers[gvcp.Code.ACTION] = self._action

        self.control.on_release.append(self._forget_client)
        self.control.on_switchover.append(lambda: self.events.tell(EventKind.PrimaryApplicationSwitch))
        self.stream.on_drop.append(lambda: self.events.tell(EventKind.FrameDropped))
        self.addressing.on_move.append(self.ptp.restart)
        self.clock.on_step.append(lambda: self.wake())

    @property
    def interface(self) -> Interface:
        return self.addressing.interface

    @property
    def healths(self) -> list[Health]:
        return [self.control_health, self.stream_health, self.interface_health, self.ptp.health]

    def describe(self, features: Iterable[Node | Binding]) -> None:
        """Completes the device with its owner's features. Called once, before it is served."""
        self.nodes, registers = place([*self.acquisition.features(), *features, *self._own_features()])
        self.xml = write_xml(self.identity.vendor, self.identity.model, self.nodes)
        self.registers.add([*registers, *description_registers(self.xml, self.identity.model)])

    @property
    def deadline_s(self) -> float | None:
        """When a channel or an action needs polling next, on the host's monotonic clock."""
        action_ns = self.actions.due_ns
        action_s = None if action_ns is None else self.clock.monotonic_at(action_ns) / 1e9
        times_s = (self.channel.deadline_s, self.messages.deadline_s, action_s)
        return min((time_s for time_s in times_s if time_s is not None), default=None)

    def enable_ptp(self, is_enabled: bool) -> None:
        """As a client does with PtpEnable."""
        self._set_options(self._options & ~GvcpConfiguration.PTP | GvcpConfiguration.PTP * is_enabled)

    def _own_registers(self) -> list[Register]:
        return [
            word(Bootstrap.VERSION, _VERSION_2_1),
            word(Bootstrap.DEVICE_MODE, _BIG_ENDIAN_TRANSMITTER_WITH_UTF_8),
            word(Bootstrap.INTERFACE_COUNT, 1),
            word(Bootstrap.LINK_SPEED, self.link_speed_mbit),
            word(Bootstrap.ACTIVE_LINKS, 1),
            word(Bootstrap.GVCP_CAPABILITY, _CAPABILITIES),
            word(Bootstrap.GVCP_CONFIGURATION, lambda: self._options, self._set_options),
            word(Bootstrap.PENDING_TIMEOUT, ANSWER_TIME_MS),
            word(Bootstrap.LINK_CAPABILITY, 1),  # a single link
            word(Bootstrap.LINK_CONFIGURATION, 0),
        ]

    def _own_features(self) -> Iterator[Node | Binding]:
        yield from STANDARD_FEATURES
        yield from self.ptp.features()
        yield from self.events.features()
        origin = Enumeration(
            name="GevIPConfigurationStatus",
            doc="Where the address comes from. DHCP stands for the one that the host gave the device.",
            category=Category.TRANSPORT_LAYER,
            visibility=Visibility.EXPERT,
            entries=numbered("None", "PersistentIP", "DHCP", "LLA", "ForceIP"),
        )
        yield Binding(origin, lambda: self.addressing.method)
        delay = Integer(
            name="TestPendingAck",
            doc=f"Its write takes this long; at most {ANSWER_TIME_MS // 2} ms unless GevGVCPPendingAck is on.",
            category=Category.TEST,
            range=(0, 5000),
            unit="ms",
            is_setting=False,
        )
        yield Binding(delay, lambda: self._test_delay_ms, self._test_pending_ack)

    def _test_pending_ack(self, delay_ms: int) -> None:
        self.channel.take_time(delay_ms / 1000)
        self._test_delay_ms = delay_ms

    def _set_options(self, bits: int) -> None:
        self._options = options = GvcpConfiguration(bits & sum(GvcpConfiguration))
        self.control.is_heartbeat_disabled = GvcpConfiguration.HEARTBEAT_DISABLE in options
        self.channel.is_pending_ack_enabled = GvcpConfiguration.PENDING_ACK in options
        extended_status = GvcpConfiguration.EXTENDED_STATUS_1_1 in options
        self.stream.configure(replace(self.stream.settings, extended_status=extended_status))
        if self.ptp.is_enabled != (GvcpConfiguration.PTP in options):
            self.ptp.set_enabled(GvcpConfiguration.PTP in options)

    def _post(self, event: gvcp.Event) -> None:
        self.messages.post(event)
        self.wake()

    def _resend(self, request: Request) -> None:
        is_stranger = request.sender not in (self.control.primary, self.stream.settings.destination)
        self.stream.resend(gvcp.parse_resend(request.header.flags, request.payload), is_stranger=is_stranger)

    def _force_ip(self, request: Request) -> Answer | None:
        command = gvcp.ForceIp.parse(request.payload)
        if command.mac != self.identity.mac.lower():
            return None
        if self.control.primary:
            self._log.warning("ignored FORCEIP from %s: %s has control", request.sender, self.control.primary)
            return None
        if command.address == NO_ADDRESS:
            self.addressing.configure()
            return None
        self.addressing.force(command)
        return Answer()

    def _action(self, request: Request) -> Answer | None:
        layout = gvcp.ScheduledAction if request.header.flags & gvcp.Flag.SCHEDULED else gvcp.Action
        action = layout.parse(request.payload)
        if not self.control.primary and GvcpConfiguration.UNCONDITIONAL_ACTION not in self._options:
            return None
        # Without PTP the device's own clock is the reference, which a client can latch.
        has_reference_time = self.ptp.is_synchronised or not self.ptp.is_enabled
        status = self.actions.receive(action, self.clock.now_ns(), has_reference_time=has_reference_time)
        if status is Status.ACTION_LATE:
            self.events.tell(EventKind.ActionLate)
        if status in _NEEDS_EXTENDED_STATUS:
            self._log.warning("refused a scheduled action of %s with %s", request.sender, status.name)
            if GvcpConfiguration.EXTENDED_STATUS_2_0 not in self._options:
                status = Status.ERROR
        return None if status is None else Answer(status=status)

    def _forget_client(self) -> None:
        """What is meant to work without a client in control stays on."""
        self._set_options(self._options & (GvcpConfiguration.PTP | GvcpConfiguration.UNCONDITIONAL_ACTION))
        self.messages.reset()
        if GvcpConfiguration.UNCONDITIONAL_ACTION not in self._options:
            self.actions.cancel()
        if not self.stream.settings.unconditional:
            self.acquisition.stop()
            self.stream.configure(self.stream.settings.for_next_client())
