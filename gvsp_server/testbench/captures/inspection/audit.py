"""One pass over the timeline, which finds the faults and adds up what each party did."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field

from gvsp_server.gige.endpoint import Endpoint
from gvsp_server.protocol.bootstrap import LOW_16_BITS, STREAM_CHANNEL_BYTES, VENDOR_SPACE, Bootstrap, stream_register
from gvsp_server.protocol.gvcp import Code
from gvsp_server.testbench.captures.block import Block, Flow
from gvsp_server.testbench.captures.inspection.control_audit import ControlAudit
from gvsp_server.testbench.captures.inspection.findings import Example, Findings
from gvsp_server.testbench.captures.inspection.naming import Dictionary
from gvsp_server.testbench.captures.inspection.privilege_audit import PrivilegeAudit
from gvsp_server.testbench.captures.inspection.setup_audit import SETUP_REGISTERS, SetupAudit
from gvsp_server.testbench.captures.inspection.stream_audit import MIN_PACKET_SIZE, StreamAudit
from gvsp_server.testbench.captures.messages import ACCESSES, EVENTS, Access, Exchange, Stray, code_name
from gvsp_server.testbench.captures.reading import Reading
from gvsp_server.testbench.captures.session import Record

MAX_CLIENTS = 4096
_FOLLOWED = {Bootstrap.HEARTBEAT_TIMEOUT, Bootstrap.GVCP_CONFIGURATION, *SETUP_REGISTERS}


@dataclass
class ClientTotals:
    commands: int = 0
    controlled: list[str] = field(default_factory=list)
    """The devices of which it had control."""


class _DeviceAudit:
    def __init__(self, address: str, findings: Findings, dictionary: Dictionary) -> None:
        self._address, self._dictionary = address, dictionary
        self.registers: dict[int, int] = {}
        self.privilege = PrivilegeAudit(address, self.registers, findings, dictionary)
        self.setup = SetupAudit(address, self.registers, findings, dictionary)
        self.streams: dict[Flow, StreamAudit] = {}

    def note(self, access: Access) -> None:
        if access.is_write and access.address >= VENDOR_SPACE and self._may_set_packet_size(access):
            self.registers.pop(Bootstrap.STREAM_PACKET_SIZE, None)
        channel, register = stream_register(access.address) or (0, access.address)
        if not access.is_done or register not in _FOLLOWED or len(access.data) != 4:
            return
        self.registers[access.address] = access.value
        if access.is_write and register == Bootstrap.STREAM_PORT and access.value & LOW_16_BITS:
            for flow, stream in self.streams.items():
                if flow.channel in (channel, None):
                    stream.restart()

    def _may_set_packet_size(self, access: Access) -> bool:
        """Some vendors' XMLs have a register of their own for it."""
        if features := self._dictionary.features_at(self._address, access.address):
            return any("PacketSize" in feature for feature in features)
        return access.size == 4 and MIN_PACKET_SIZE <= access.value <= LOW_16_BITS

    def packet_size(self, channel: int | None) -> int | None:
        if channel is None:
            return None
        return (
            self.registers.get(Bootstrap.STREAM_PACKET_SIZE + channel * STREAM_CHANNEL_BYTES, 0) & LOW_16_BITS or None
        )


class Audit:
    def __init__(self, records: Iterable[Record], reading: Reading, dictionary: Dictionary) -> None:
        findings = self._findings = Findings()
        self.commands: Counter[str] = Counter()
        """By name, with each retransmission, as a packet dissector counts."""
        self.acks = 0
        self.clients: dict[Endpoint, ClientTotals] = {}
        self._control = ControlAudit(findings, dictionary, reading.last_time_s)
        self._devices = {address: _DeviceAudit(address, findings, dictionary) for address in dictionary.devices}
        for record in records:
            if isinstance(record, Exchange):
                self._check_exchange(record)
            elif isinstance(record, Stray):
                self.acks += record.ack is not None
                self._control.check_stray(record)
            elif isinstance(record, Block):
                device = self._devices[record.flow.device]
                self._stream(record.flow).check(record, device.packet_size(record.flow.channel))
                device.setup.note_block(record)
            else:
                self._stream(record.flow).totals.test_packets += 1
        for device in self._devices.values():
            device.privilege.finish(Example(reading.packets, reading.last_time_s, ""), device.setup.last_block_s)
            for stream in device.streams.values():
                stream.restart()
        self.streams = [stream.totals for device in self._devices.values() for stream in device.streams.values()]
        self.findings = findings.sorted()

    def _stream(self, flow: Flow) -> StreamAudit:
        streams = self._devices[flow.device].streams
        return streams.get(flow) or streams.setdefault(flow, StreamAudit(flow, self._findings))

    def _check_exchange(self, exchange: Exchange) -> None:
        code, is_explained = exchange.command.code, False
        self.commands[code_name(code)] += 1 + exchange.retransmissions
        self.acks += len(exchange.acks) + exchange.pending_acks
        self._control.check(exchange)
        device = self._devices.get(exchange.device)
        if device and code in ACCESSES:
            accesses = exchange.accesses
            is_explained = device.privilege.check(exchange, accesses) or device.setup.check(exchange, accesses)
            for access in accesses:
                device.note(access)
        if exchange.is_refused and not is_explained:
            self._control.note_refusal(exchange)
        if code not in (*EVENTS, Code.PACKETRESEND) and (
            exchange.client in self.clients or len(self.clients) < MAX_CLIENTS
        ):
            client = self.clients.setdefault(exchange.client, ClientTotals())
            client.commands += 1
            if device and device.privilege.primary == exchange.client and exchange.device not in client.controlled:
                client.controlled.append(exchange.device)
