"""Devices other than ours: Aravis's fake camera, and a puppet that misbehaves as it is told."""

import socket
import struct
import subprocess
import threading
from contextlib import contextmanager

from gvsp_server.testbench.client import discover
from tests.genicam_xml.nodemap.rig import Memory, document, register
from tests.waiting import wait_until

MONO8 = 0x0108_0001
CCP, SCP, GO = 0x0A00, 0x0D00, 0xA000
BIG = "<Endianess>BigEndian</Endianess>"
START_AND_STOP = register("IntReg", "Go", GO, BIG) + "".join(
    f'<Command Name="Acquisition{name}"><pValue>Go</pValue><CommandValue>{value}</CommandValue></Command>'
    for name, value in [("Start", 1), ("Stop", 0)]
)


@contextmanager
def aravis_camera(tool, private_network):
    with subprocess.Popen([tool("arv-fake-gv-camera-0.8"), "-i", "127.0.0.1"], stdout=subprocess.DEVNULL) as process:
        try:
            wait_until(lambda: discover(["127.0.0.1"], wait_s=0.05))
            yield "127.0.0.1"
        finally:
            process.kill()


def packet(block_id, kind, packet_id, body=b"", *, extended=False, status=0):
    if extended:
        return struct.pack(">HHB3xQI", status, 0, 0x80 | kind, block_id, packet_id) + body
    return struct.pack(">HHI", status, block_id, kind << 24 | packet_id) + body


def image_packets(block_id, data, width, height, pixel_format=MONO8, *, step=500, extended=False, **more):
    """`more` may hold a payload_type, a padding_x and the rows_sent."""
    payload_type = more.get("payload_type", 1)
    leader = struct.pack(">2xHQIII8xH2x", payload_type, 77, pixel_format, width, height, more.get("padding_x", 0))
    bodies = [(1, leader), *((3, data[start : start + step]) for start in range(0, len(data), step))]
    bodies.append((2, struct.pack(">2xHI", payload_type, more.get("rows_sent", height))))
    return [packet(block_id, kind, index, body, extended=extended) for index, (kind, body) in enumerate(bodies)]


class Puppet(Memory):
    """A plain memory behind GVCP. `mischief` gets each acknowledge, and returns those to send in its place."""

    def __init__(self, nodes="", packets=(), xml=None):
        super().__init__()
        xml = document(START_AND_STOP + nodes) if xml is None else xml
        self.write(0x0200, f"Local:puppet.xml;100000;{len(xml):x}".encode())
        self.write(0x10_0000, xml)
        self.write(0x0904, (1).to_bytes(4))
        self.commands = []
        self.mischief = lambda ack: [ack]
        self._packets = packets
        self._socket = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        self._socket.bind(("127.0.0.1", 0))
        self.address = "{}:{}".format(*self._socket.getsockname())
        self._thread = threading.Thread(target=self._serve)

    def __enter__(self):
        self._thread.start()
        return self

    def __exit__(self, *_):
        self._socket.sendto(b"", self._socket.getsockname())
        self._thread.join()
        self._socket.close()

    def word(self, address):
        return int.from_bytes(self.read(address, 4))

    def _initial(self, address):
        return 0

    def _serve(self):
        while (received := self._socket.recvfrom(600))[0]:
            datagram, sender = received
            code, _, request_id = struct.unpack_from(">HHH", datagram, 2)
            self.commands.append(code)
            reply = self._reply(code, datagram[8:])
            for ack in self.mischief(struct.pack(">HHHH", 0, code + 1, len(reply), request_id) + reply):
                self._socket.sendto(ack, sender)

    def _reply(self, code, payload):
        address = int.from_bytes(payload[:4])
        if code in (0x82, 0x86):
            self.write(address, payload[4:])
            for datagram in self._packets if address == GO and self.word(GO) else ():
                self._socket.sendto(datagram, ("127.0.0.1", self.word(SCP)))
            return (1 if code == 0x82 else len(payload) - 4).to_bytes(4)
        if code == 0x84:
            return payload[:4] + self.read(address, int.from_bytes(payload[6:]))
        return self.read(address, 248 if code == 0x02 else 4)
