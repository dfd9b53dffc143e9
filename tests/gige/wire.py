"""A client that talks to a device without sockets. It packs bytes by hand, so it shares no mistake with `protocol`."""

import struct
from dataclasses import dataclass
from ipaddress import IPv4Address, IPv4Interface

from gvsp_server.gige.device import Device
from gvsp_server.gige.endpoint import Endpoint
from gvsp_server.gige.identity import Identity
from gvsp_server.gige.interface import Interface

FORCEIP, ACTION = 0x04, 0x100
DISCOVERY, RESEND, READREG, WRITEREG, READMEM, WRITEMEM = 0x02, 0x40, 0x80, 0x82, 0x84, 0x86
CCP, HEARTBEAT, GVCP_CONFIG, GVSP_CONFIG = 0xA00, 0x938, 0x954, 0x960
SCP, SCPS, SCPD, SCDA, SCCFG = 0xD00, 0xD04, 0xD08, 0xD18, 0xD24

IDENTITY = Identity("Vendor", "Model", "1.2.3", "Info", "0123456789abcdef", "02:11:22:33:44:55")
INTERFACE = Interface("absent0", IPv4Interface("10.77.0.2/24"))
"""No host has it, so a test that switches PTP on sends nothing."""


def make_device(*features, **options):
    device = Device(IDENTITY, INTERFACE, **options)
    device.describe(features)
    return device


@dataclass(frozen=True)
class Ack:
    status: int
    payload: bytes

    @property
    def words(self):
        return list(struct.unpack(f">{len(self.payload) // 4}I", self.payload))


class Client:
    def __init__(self, device, port=5000, host="10.77.0.1"):
        self.device, self.endpoint = device, Endpoint(host, port)
        self.now_s, self.request_id = 0.0, 0

    def send(self, data, **options):
        return self.device.channel.receive(data, self.endpoint, self.now_s, **options)

    def command(self, code, payload=b"", flags=1, *, request_id=None, length=None):
        self.request_id = self.request_id % 0xFFFF + 1 if request_id is None else request_id
        length = len(payload) if length is None else length
        replies = self.send(struct.pack(">BBHHH", 0x42, flags, code, length, self.request_id) + payload)
        if not replies:
            return None
        ((data, destination),) = replies
        status, *header = struct.unpack(">4H", data[:8])
        assert (header, destination) == ([code + 1, len(data) - 8, self.request_id], self.endpoint)
        return Ack(status, data[8:])

    def read_registers(self, *addresses):
        return self.command(READREG, struct.pack(f">{len(addresses)}I", *addresses))

    def write_registers(self, *words, **options):
        return self.command(WRITEREG, struct.pack(f">{len(words)}I", *words), **options)

    def read_memory(self, address, count):
        return self.command(READMEM, struct.pack(">IHH", address, 0, count))

    def write_memory(self, address, data):
        return self.command(WRITEMEM, struct.pack(">I", address) + data)

    def __getitem__(self, address):
        ack = self.read_registers(address)
        assert ack.status == 0
        return ack.words[0]

    def __setitem__(self, address, value):
        assert self.write_registers(address, value).status == 0

    def address_of(self, feature):
        return next(node.location.address for node in self.device.nodes if node.name == feature)

    def execute(self, feature):
        self[self.address_of(feature)] = 1

    def choose(self, feature, entry):
        node = next(node for node in self.device.nodes if node.name == feature)
        self[node.location.address] = node.entry(entry).value

    def open_stream(self, port=6000):
        self[SCDA], self[SCP] = int(IPv4Address(self.endpoint.host)), port


def primary(device, **options):
    client = Client(device, **options)
    client[CCP] = 2
    return client


@dataclass(frozen=True)
class Packet:
    status: int
    block_id: int
    format: int
    packet_id: int
    body: bytes
    flags: int | None = None
    part_count: int = 0


def unpack(data):
    if data[4] & 0x80:
        status, flags, kind, block_id, packet_id = struct.unpack(">HHB3xQI", data[:20])
        return Packet(status, block_id, kind & 0x7F, packet_id, data[20:], flags, data[7])
    status, block_id, rest = struct.unpack(">HHI", data[:8])
    return Packet(status, block_id, rest >> 24, rest & 0xFFFFFF, data[8:])


def drain(next_transfer):
    """Takes all that is due, as the transmitter would, and returns the datagrams."""
    datagrams = []
    while transfer := next_transfer():
        datagrams += [packet for run in transfer.runs for packet in run][transfer.taken :]
        transfer.taken = transfer.packet_count
    return datagrams
