"""A GigE Vision transmitter without its sockets: registers, channels, clock and description, joined."""

import logging
from collections.abc import Callable, Iterable
from dataclasses import replace

from genicam_xml.categories import Category
from genicam_xml.features import Command, Enumeration, Node, numbered
from genicam_xml.writer import write_xml
from gvsp_server.gige.bindings import Binding, place
from gvsp_server.gige.clock import Clock
from gvsp_server.gige.control import ControlChannel, Request
from gvsp_server.gige.description import description_registers
from gvsp_server.gige.identity import Identity, UserName
from gvsp_server.gige.interface import Interface
from gvsp_server.gige.privilege import Control
from gvsp_server.gige.registers import Register, RegisterMap, word
from gvsp_server.gige.standard_features import STANDARD_FEATURES
from gvsp_server.gige.stream import StreamChannel
from gvsp_server.gige.stream_settings import StreamRegisters
from gvsp_server.protocol import gvcp
from gvsp_server.protocol.bootstrap import Bootstrap, GvcpCapability, GvcpConfiguration, IpConfiguration

log = logging.getLogger(__name__)

DEFAULT_LINK_SPEED_MBIT = 1000
_VERSION_2_0 = 0x0002_0000
_BIG_ENDIAN_TRANSMITTER_WITH_UTF_8 = 0x8000_0001
_ANSWER_TIME_MS = 200
_CAPABILITIES = (
    GvcpCapability.CONCATENATION
    | GvcpCapability.WRITEMEM
    | GvcpCapability.PACKETRESEND
    | GvcpCapability.EXTENDED_STATUS_1_1
    | GvcpCapability.TEST_DATA
    | GvcpCapability.PRIMARY_ADDRESS
    | GvcpCapability.LINK_SPEED
    | GvcpCapability.HEARTBEAT_DISABLE
    | GvcpCapability.SERIAL
    | GvcpCapability.USER_NAME
)


class Device:
    """Its owner adds features with `describe`, and offers images to `stream`. A `Server` puts it on the network."""

    def __init__(
        self,
        identity: Identity,
        interface: Interface,
        *,
        user_name: str = "",
        link_speed_mbit: int = DEFAULT_LINK_SPEED_MBIT,
    ) -> None:
        self.identity = identity
        self.interface = interface
        self.user_name = UserName(user_name)
        self.link_speed_mbit = link_speed_mbit
        self.stream_source_port = 0
        self.clock = Clock()
        self.control = Control()
        self.stream = StreamChannel()
        self.on_acquisition: list[Callable[[], None]] = []
        """Called after acquisition has started or stopped."""
        self.nodes: list[Node] = []
        self.xml = b""
        stream_registers = StreamRegisters(self.stream, lambda: self.stream_source_port)
        self.registers = RegisterMap(self._own_registers())
        for part in (identity, self.user_name, self.clock, stream_registers):
            self.registers.add(part.registers())
        self.channel = ControlChannel(self.registers, self.control, lambda: self.interface.address.network)
        self.channel.handlers[gvcp.Code.PACKETRESEND] = self._resend
        self.control.on_release.append(self._forget_client)

    def describe(self, features: Iterable[Node | Binding]) -> None:
        """Completes the device with its owner's features. Called once, before it is served."""
        self.nodes, registers = place([*self._acquisition_features(), *features, *STANDARD_FEATURES])
        self.xml = write_xml(self.identity.vendor, self.identity.model, self.nodes)
        self.registers.add([*registers, *description_registers(self.xml, self.identity.model)])

    def _own_registers(self) -> list[Register]:
        # The standard has every device claim these two. The address is the host's, however that came by it.
        ip_configuration = IpConfiguration.DHCP | IpConfiguration.LINK_LOCAL
        return [
            word(Bootstrap.VERSION, _VERSION_2_0),
            word(Bootstrap.DEVICE_MODE, _BIG_ENDIAN_TRANSMITTER_WITH_UTF_8),
            word(Bootstrap.IP_CAPABILITY, ip_configuration),
            word(Bootstrap.IP_CONFIGURATION, ip_configuration),
            word(Bootstrap.CURRENT_IP, lambda: int(self.interface.address.ip)),
            word(Bootstrap.CURRENT_NETMASK, lambda: int(self.interface.address.netmask)),
            word(Bootstrap.CURRENT_GATEWAY, lambda: int(self.interface.gateway)),
            word(Bootstrap.INTERFACE_COUNT, 1),
            word(Bootstrap.LINK_SPEED, self.link_speed_mbit),
            word(Bootstrap.MESSAGE_CHANNEL_COUNT, 0),
            word(Bootstrap.ACTIVE_LINKS, 1),
            word(Bootstrap.MESSAGE_CAPABILITY, 0),
            word(Bootstrap.GVCP_CAPABILITY, _CAPABILITIES),
            word(Bootstrap.GVCP_CONFIGURATION, self._read_configuration, self._write_configuration),
            word(Bootstrap.PENDING_TIMEOUT, _ANSWER_TIME_MS),
            word(Bootstrap.LINK_CAPABILITY, 1),  # a single link
            word(Bootstrap.LINK_CONFIGURATION, 0),
        ]

    def _read_configuration(self) -> int:
        switches = {
            GvcpConfiguration.HEARTBEAT_DISABLE: self.control.is_heartbeat_disabled,
            GvcpConfiguration.EXTENDED_STATUS_1_1: self.stream.settings.extended_status,
        }
        return sum(bit for bit, is_on in switches.items() if is_on)

    def _write_configuration(self, bits: int) -> None:
        self.control.is_heartbeat_disabled = bool(bits & GvcpConfiguration.HEARTBEAT_DISABLE)
        extended_status = bool(bits & GvcpConfiguration.EXTENDED_STATUS_1_1)
        self.stream.configure(replace(self.stream.settings, extended_status=extended_status))

    def _acquisition_features(self) -> list[Binding]:
        category = Category.ACQUISITION
        mode = Enumeration(
            name="AcquisitionMode",
            doc="How many frames a start acquires.",
            category=category,
            entries=numbered("Continuous"),
        )
        start = Command(name="AcquisitionStart", doc="Starts to send the enabled images.", category=category)
        stop = Command(name="AcquisitionStop", doc="Stops after the image that is being sent.", category=category)
        return [
            Binding(mode, lambda: "Continuous", lambda _: None),
            Binding(start, None, lambda: self._set_acquiring(True)),
            Binding(stop, None, lambda: self._set_acquiring(False)),
        ]

    def _set_acquiring(self, is_acquiring: bool) -> None:
        if is_acquiring == self.stream.is_acquiring:
            return
        self.stream.set_acquiring(is_acquiring)
        settings, counters = self.stream.settings, self.stream.counters
        if is_acquiring:
            destination = settings.destination or "nobody, as the stream channel is closed"
            log.info("acquisition started: packets of %d bytes to %s", settings.packet_size, destination)
        else:
            log.info(
                "acquisition stopped; so far %d images sent, %d dropped for lack of bandwidth, %d packets resent",
                *(counters.blocks, counters.dropped_blocks, counters.resent_packets),
            )
        for listener in self.on_acquisition:
            listener()

    def _resend(self, request: Request) -> None:
        layout = gvcp.ExtendedResend if request.header.flags & gvcp.Flag.EXTENDED_IDS else gvcp.Resend
        self.stream.resend(layout.parse(request.payload))

    def _forget_client(self) -> None:
        self._set_acquiring(False)
        self.stream.configure(self.stream.settings.for_next_client())
