"""A plain memory behind GVCP, which sends what it is given. It serves on loopback, or is written as a capture."""

import socket
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from ipaddress import IPv4Address

from gvsp_server.protocol import gvcp, pcap
from gvsp_server.protocol.bootstrap import LOW_16_BITS, URL_BYTES, Bootstrap, Privilege
from gvsp_server.protocol.gvcp import Code
from gvsp_server.testbench.captures.memory import Memory
from tools.broken import blocks, descriptions

CONTROL = pcap.Flow(("127.0.0.201", 5000), ("127.0.0.202", gvcp.PORT))
ANSWERS = pcap.Flow(CONTROL.destination, CONTROL.source)
STREAM = pcap.Flow((CONTROL.destination[0], 20202), (CONTROL.source[0], 40000))
"""Of a capture."""
_XML_ADDRESS, _READ_BYTES = 0x10_0000, 512
_DISCOVERY_BYTES = gvcp.DiscoveryAck.LAYOUT.sizeof()


@dataclass
class MockDevice:
    xml: bytes = field(default_factory=descriptions.camera)
    packets: Iterable[bytes] = field(default_factory=blocks.image)
    """Sent at each start of the acquisition."""
    url: str = ""
    """Instead of the one that leads to the XML."""
    second_url: str = ""
    is_always_pending: bool = False

    def _reset(self) -> None:
        self._memory = Memory()
        self._memory.write(
            Bootstrap.FIRST_URL, (self.url or f"Local:a.xml;{_XML_ADDRESS:x};{len(self.xml):x}").encode()
        )
        self._memory.write(Bootstrap.SECOND_URL, self.second_url.encode())
        self._memory.write(Bootstrap.STREAM_CHANNEL_COUNT, (1).to_bytes(4))
        self._memory.write(_XML_ADDRESS, self.xml)

    def _answer(self, command: bytes) -> bytes:
        code, request_id, payload = int.from_bytes(command[2:4]), command[6:8], command[gvcp.HEADER_BYTES :]
        address, ack_code = int.from_bytes(payload[:4]), code + 1
        if self.is_always_pending:
            ack_code, reply = Code.PENDING_ACK, gvcp.PendingAck(LOW_16_BITS).build()
        elif code in (Code.WRITEREG, Code.WRITEMEM):
            self._memory.write(address, payload[4:])
            reply = (1 if code == Code.WRITEREG else len(payload[4:])).to_bytes(4)
        elif code == Code.READMEM:
            reply = payload[:4] + self._read(address, int.from_bytes(payload[6:8]))
        else:
            reply = self._read(address, _DISCOVERY_BYTES if code == Code.DISCOVERY else 4)
        return ack_code.to_bytes(4) + len(reply).to_bytes(2) + request_id + reply

    @contextmanager
    def serving(self) -> Iterator[str]:
        """Gives its address."""
        self._reset()
        with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as udp:
            udp.bind(("127.0.0.1", 0))
            thread = threading.Thread(target=self._serve, args=(udp,))
            thread.start()
            try:
                yield "{}:{}".format(*udp.getsockname())
            finally:
                udp.sendto(b"", udp.getsockname())
                thread.join()

    def session(self) -> Iterator[tuple[pcap.Flow, bytes]]:
        """The datagrams with which a client finds the device, reads its XML and streams."""
        self._reset()
        for request_id, (code, payload) in enumerate(self._commands()):
            command = gvcp.build_command(code, request_id % LOW_16_BITS + 1, payload)
            yield from ((CONTROL, command), (ANSWERS, self._answer(command)))
        yield from ((STREAM, packet) for packet in self.packets)

    def _commands(self) -> Iterator[tuple[Code, bytes]]:
        yield Code.DISCOVERY, b""
        yield Code.READMEM, gvcp.ReadMemory(Bootstrap.FIRST_URL, URL_BYTES).build()
        for address in range(_XML_ADDRESS, _XML_ADDRESS + len(self.xml), _READ_BYTES):
            yield Code.READMEM, address.to_bytes(4) + _READ_BYTES.to_bytes(4)
        yield Code.READREG, descriptions.LEVEL.to_bytes(4)
        writes = {
            Bootstrap.PRIVILEGE: Privilege.CONTROL.value,
            Bootstrap.STREAM_DESTINATION: int(IPv4Address(STREAM.destination[0])),
            Bootstrap.STREAM_PORT: STREAM.destination[1],
            descriptions.START: 1,
        }
        yield from ((Code.WRITEREG, gvcp.WriteRegisters((write,)).build()) for write in writes.items())

    def _serve(self, udp: socket.socket) -> None:
        while (received := udp.recvfrom(LOW_16_BITS))[0]:
            command, sender = received
            was_started = self._memory.word(descriptions.START)
            udp.sendto(self._answer(command), sender)
            port = (self._memory.word(Bootstrap.STREAM_PORT) or 0) & LOW_16_BITS
            if port and not was_started and self._memory.word(descriptions.START):
                for packet in self.packets:
                    udp.sendto(packet, (sender[0], port))

    def _read(self, address: int, count: int) -> bytes:
        return self._memory.read_known(address, count).ljust(count, b"\0")


def capture_of(datagrams: Iterable[tuple[pcap.Flow, bytes]]) -> bytes:
    records = (pcap.records(10**9 + 1000 * index, flow, [data]) for index, (flow, data) in enumerate(datagrams))
    return pcap.FILE_HEADER + b"".join(records)
