"""A small sound camera in this process, with the seams at which a test can break it."""

import struct
import threading
import time
from dataclasses import replace
from ipaddress import IPv4Address, IPv4Interface
from itertools import count
from types import SimpleNamespace

import numpy as np

from genicam_xml.features import Entry, Enumeration, Integer
from gvsp_server.gige.bindings import Binding, attribute, fixed
from gvsp_server.gige.blocks import Run
from gvsp_server.gige.chunks import Chunk, Chunks
from gvsp_server.gige.device import Device
from gvsp_server.gige.endpoint import Datagram, Endpoint
from gvsp_server.gige.events import EventKind
from gvsp_server.gige.identity import Identity, mac_for
from gvsp_server.gige.interface import Interface
from gvsp_server.gige.payloads import Image, Payload
from gvsp_server.gige.registers import RefusedError
from gvsp_server.gige.server import Server
from gvsp_server.testbench.conformance.runner import run
from gvsp_server.testbench.conformance.selection import select
from gvsp_server.testbench.conformance.session import Options

FORMATS = {"Mono8": 0x0108_0001, "Mono16": 0x0110_0007}
_PERIOD_S = 0.02
_numbers = count(1)
_UNRESTORABLE = (0x0948, 0x094C)
"""The latched timestamp."""


class Rig:
    def __init__(self):
        number = next(_numbers)
        self.address = Endpoint(f"127.1.{number // 200}.{number % 200 + 1}", 3956)
        self.spare = IPv4Address(self.address.host) + (1 << 16)
        identity = Identity("Vendor", "Model", "1.0", "Info", f"rig{number}", mac_for(f"rig{number}"))
        self.device = device = Device(
            identity, Interface("lo", IPv4Interface(f"{self.address.host}/8")), user_name="Eve"
        )
        self.width, self.height, self.pixel_format, self.xml = 96, 64, "Mono8", None
        stamp = Integer(name="ChunkTimestamp", doc="-", category="ChunkDataControl", size=8)
        self.chunks = Chunks([Chunk(stamp, lambda timestamp: timestamp)])
        device.describe([*self._features(), *self.chunks.features()])
        # On loopback any address can be bound, so the device can move without an interface of its own.
        device.addressing._checked = lambda ip, mask, gateway: Interface("lo", IPv4Interface(f"{ip}/{mask}"), gateway)
        self._is_closing = False
        self._server = Server(device, SimpleNamespace(change=lambda _: None))
        self._thread = threading.Thread(target=self._take_frames)
        self._thread.start()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._is_closing = True
        self._thread.join()
        self._server.close()

    def check(self, *names, progress=None, watch=None, **options):
        options = {"is_disruptive": True, "spare_address": self.spare, "xml_file": self.xml, **options}
        return run(self.address, select(names), Options(**options), progress, watch)

    def snapshot(self):
        """Every word that can be read below the XML, and what cannot be read."""
        device, words = self.device, {}
        for address in (*range(0, 0x0E00, 4), *range(0x9800, 0x9820, 4), *range(0xA000, 0xA200, 4)):
            try:
                words[hex(address)] = None if address in _UNRESTORABLE else device.registers.read(address, 4)
            except RefusedError:
                continue
        words.pop(hex(self.address_of("GevIPConfigurationStatus")))  # says ForceIP after the way back too
        words.pop("0xb1c"), words.pop("0xd1c")  # source ports, which a change of address renews
        return words | {"action key": device.actions.device_key, "acquiring": device.stream.is_acquiring}

    def address_of(self, feature):
        return next(node.location.address for node in self.device.nodes if node.name == feature)

    def wrap(self, owner, name, wrapper):
        """The wrapper gets the original first, and then the arguments."""
        original = getattr(owner, name)
        setattr(owner, name, lambda *arguments, **named: wrapper(original, *arguments, **named))

    def on_command(self, change):
        """`change` gets each datagram, and returns the one that the device sees, or None."""

        def receive(original, data, *rest, **named):
            return [] if (data := change(data)) is None else original(data, *rest, **named)

        self.wrap(self.device.channel, "receive", receive)

    def on_ack(self, code, change):
        """`change` gets a command's payload and its acknowledge, which it may alter, or drop by returning False."""

        def receive(original, data, *rest, **named):
            replies = original(data, *rest, **named)
            if not replies or data[2:4] != code.to_bytes(2):
                return replies
            status, ack_code, _, request_id = struct.unpack_from(">4H", replies[0].data)
            ack = SimpleNamespace(status=status, payload=replies[0].data[8:], to=replies[0].destination, length=None)
            if change(data[8:], ack) is False:
                return []
            header = struct.pack(">4H", ack.status, ack_code, ack.length or len(ack.payload), request_id)
            return [Datagram(header + ack.payload, ack.to)]

        self.wrap(self.device.channel, "receive", receive)

    def on_read(self, place, change):
        """`change` gets the bytes of a read that begins at that address or feature, and returns others."""
        wanted = self.address_of(place) if isinstance(place, str) else place
        self.wrap(self.device.channel, "read", lambda read, at, n: change(read(at, n)) if at == wanted else read(at, n))

    def reads(self, place, value):
        self.on_read(place, lambda data: value.to_bytes(4) + data[4:])

    def on_write(self, place, write):
        """`write` takes the place of a word's write. It gets the value, and a function that really writes one."""
        wanted = self.address_of(place) if isinstance(place, str) else place

        def writing(original, at, data):
            if at != wanted or len(data) != 4:
                return original(at, data)
            return write(int.from_bytes(data), lambda value: original(at, value.to_bytes(4)))

        self.wrap(self.device.registers, "write", writing)

    def on_packets(self, change, source="next_block"):
        """`change` gets the packets of each block as bytearrays, to alter. From "next_reply" come the other ones."""

        def next_transfer(original):
            if (transfer := original()) and not hasattr(transfer, "is_changed"):
                change(packets := [bytearray(packet) for run in transfer.runs for packet in run])
                transfer.runs, transfer.is_changed = [Run.single(bytes(packet)) for packet in packets], True
                transfer.packet_count = len(packets)
            return transfer

        self.wrap(self.device.stream, source, next_transfer)

    def on_settings(self, **forced):
        """The stream channel works with these settings, whatever its registers are told."""
        self.wrap(self.device.stream, "configure", lambda configure, settings: configure(replace(settings, **forced)))

    def edit_xml(self, old, new):
        xml = self.xml or self.device.xml
        assert old.encode() in xml
        self.xml = xml.replace(old.encode(), new.encode())

    def _features(self):
        about = {"doc": "-", "category": "ImageFormatControl"}
        entries = tuple(Entry(name, code) for name, code in FORMATS.items())
        yield attribute(Integer(name="Width", range=(32, 128), increment=8, **about), self, "width")
        yield fixed(Integer(name="Height", **about), self.height)
        yield attribute(Enumeration(name="PixelFormat", entries=entries, **about), self, "pixel_format")
        yield Binding(Integer(name="PayloadSize", **about), self._payload_size)

    def _payload_size(self):
        return self._pixels().nbytes + self.chunks.max_size * self.chunks.is_active

    def _pixels(self):
        kind = np.uint8 if self.pixel_format == "Mono8" else np.uint16
        return (np.arange(self.width * self.height) % 251).astype(kind)

    def _take_frames(self):
        device, acquisition = self.device, self.device.acquisition
        while not self._is_closing:
            time.sleep(_PERIOD_S)
            if device.stream.is_streaming and (not acquisition.is_triggered or acquisition.take_trigger()):
                now_ns, width = device.clock.now_ns(), self.width
                image = Image(self._pixels(), FORMATS[self.pixel_format], width, self.height)
                device.events.tell(EventKind.ExposureEnd)
                device.stream.offer("image", [Payload(now_ns, (image,), self.chunks.build(now_ns))])
