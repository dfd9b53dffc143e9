"""Makes up the capture of a camera on another network. It packs its packets by hand."""

import struct
from ipaddress import IPv4Address

from gvsp_server.protocol import pcap
from tests.gige.wire import CCP, DISCOVERY, READMEM, READREG, SCDA, SCP, WRITEMEM, WRITEREG

CAMERA, CLIENT, STREAM_PORT = "192.0.2.23", "192.0.2.33", 40590
MONO8 = 0x01080001


def number(address):
    return int(IPv4Address(address))


def words(*values):
    return struct.pack(f">{len(values)}I", *values)


def image_leader(width, height, timestamp, pixel_format=MONO8):
    return struct.pack(">2xHQ5I4x", 1, timestamp, pixel_format, width, height, 0, 0)


def genicam(*nodes):
    root = '<RegisterDescription SchemaMajorVersion="1" SchemaMinorVersion="1">'
    return f'{root}{"".join(nodes)}<Port Name="Device"/></RegisterDescription>'.encode()


def register(name, address, more="", kind="IntReg", access="RW"):
    place = f"<Address>{address}</Address><Length>4</Length><AccessMode>{access}</AccessMode><pPort>Device</pPort>"
    return f'<{kind} Name="{name}">{place}{more}<Endianess>BigEndian</Endianess></{kind}>'


class Tape:
    def __init__(self, path, camera=CAMERA):
        self.path, self.camera, self.client, self.time_s = path, camera, (CLIENT, 5000), 1000.0
        self._records, self._request_id, self._block_id = [pcap.FILE_HEADER], 0, 0

    def save(self):
        self.path.write_bytes(b"".join(self._records))
        return self.path

    def packet(self, source, destination, payload):
        self.time_s += 1e-5
        self._records.append(pcap.records(round(self.time_s * 1e9), pcap.Flow(source, destination), [payload]))

    def command(self, code, payload=b"", answer=b"", status=0, *, to=None, flags=1):
        self._request_id += 1
        command = struct.pack(">BBHHH", 0x42, flags, code, len(payload), self._request_id) + payload
        self.packet(self.client, (to or self.camera, 3956), command)
        if answer is not None:
            ack = struct.pack(">4H", status, code + 1, len(answer), self._request_id) + answer
            self.packet((self.camera, 3956), self.client, ack)

    def discovery(self, serial=b"4711", vendor=b"Acme", mac="003053aabbcc"):
        start = words(0x10002, 0x80000001) + bytes.fromhex("0000" + mac) + words(7, 6)
        addresses = struct.pack(">12xI12xI12xI", number(self.camera), 0xFFFFFF00, 0)
        texts = struct.pack("32s32s32s48s16s16s", vendor, b"Cam 1", b"1.0", b"", serial, b"left")
        self.command(DISCOVERY, answer=start + addresses + texts, to="255.255.255.255", flags=0x11)

    def read(self, address, value):
        self.command(READREG, words(address), words(value))

    def write(self, *pairs):
        self.command(WRITEREG, words(*pairs), words(len(pairs) // 2))

    def read_memory(self, address, data):
        data += bytes(-len(data) % 4)
        for start in range(0, len(data), 512):
            piece = data[start : start + 512]
            self.command(READMEM, words(address + start, len(piece)), words(address + start) + piece)

    def write_memory(self, address, data):
        self.command(WRITEMEM, words(address) + data, words(len(data)))

    def xml(self, file):
        self.read_memory(0x200, f"Local:acme.xml;800000;{len(file):x}".encode().ljust(512, b"\0"))
        self.read_memory(0x800000, file)

    def open_stream(self):
        self.write(CCP, 2)
        self.write(SCDA, number(CLIENT), SCP, STREAM_PORT)

    def block(self, leader, bodies, trailer, *, data_format=3, extended=False, lost=None, gap_s=0.002):
        self.time_s, self._block_id = self.time_s + gap_s, self._block_id + 1
        for index, (kind, body) in enumerate([(1, leader), *((data_format, body) for body in bodies), (2, trailer)]):
            header = struct.pack(">2xHI", self._block_id, kind << 24 | index)
            if extended:
                header = struct.pack(">4xB3xQI", kind | 0x80, self._block_id, index)
            if index != lost:
                self.packet((self.camera, 20202), (CLIENT, STREAM_PORT), header + body)

    def image(self, data, width, height, **options):
        bodies = [data[start : start + 1464] for start in range(0, len(data), 1464)]
        self.block(image_leader(width, height, 1000 + self._block_id), bodies, words(1, height), **options)
