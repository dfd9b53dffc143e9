"""One pass over a capture, which sorts its datagrams into exchanges and blocks and learns about the devices."""

from collections import OrderedDict, deque
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from gvsp_server.gige.endpoint import Endpoint
from gvsp_server.protocol import gvcp
from gvsp_server.protocol.bootstrap import LOW_16_BITS, Bootstrap, stream_register
from gvsp_server.protocol.gvcp import Code
from gvsp_server.protocol.layout import MalformedPacketError
from gvsp_server.testbench.captures import packets
from gvsp_server.testbench.captures.block import Block, Flow
from gvsp_server.testbench.captures.datagrams import Datagram, Train, read_in_bulk
from gvsp_server.testbench.captures.device import Device
from gvsp_server.testbench.captures.messages import EVENTS, TO_ANYONE, Access, Exchange, Message, Stray, resend_of
from gvsp_server.testbench.captures.pairing import Pairing
from gvsp_server.testbench.captures.reading import Reading
from gvsp_server.testbench.captures.reassembly import Probe, Shelf, Stream

MAX_DEVICES = 1024
MAX_STREAMS = 4096
MAX_MEMORY_BYTES = 40 << 20
"""Of all devices' registers and files."""

_MAX_CANDIDATES, _CANDIDATE_PACKETS = 64, 4
_COMMAND_KEY = b"\x42"
_CODES = frozenset(map(int, Code))

Record = Exchange | Stray | Block | Probe


class Session:
    """`records` can be run once. The attributes grow as it goes."""

    def __init__(self, path: Path, *, keeps_data: bool = True) -> None:
        self.path = path
        self.reading = Reading()
        self.devices: dict[str, Device] = {}
        self.streams: dict[tuple[Endpoint, Endpoint], Stream] = {}
        self.other_datagrams = 0
        self.limits_reached: set[str] = set()
        self._ready: deque[Record] = deque()
        self._pairing = Pairing(self._learn)
        self._shelf = Shelf(self._ready.append, keeps_data=keeps_data)
        self._candidates: OrderedDict[tuple[Endpoint, Endpoint], deque[Datagram]] = OrderedDict()
        self._streams_of: dict[str, list[Stream]] = {}
        self._channels_by_port: dict[int, tuple[Device, int]] = {}
        self._memory_bytes = 0

    def records(self) -> Iterator[Record]:
        """Each when it is finished, so one that waited in vain comes late. Their `number`s give the order of starts."""
        ready, streams = self._ready, self.streams
        for item in read_in_bulk(self.path, self.reading):
            if isinstance(item, Train):
                self._sort_train(item)
            elif stream := streams.get(item[1:3]):
                stream.receive(item)
            else:
                self._sort(item)
            while ready:
                yield ready.popleft()
        self._pairing.finish()
        for stream in streams.values():
            stream.interrupt(self.reading.last_time_s)
            stream.restart()
        while ready:
            yield ready.popleft()

    def _sort_train(self, train: Train) -> None:
        key = train.first.source, train.first.destination
        if stream := self.streams.get(key):
            stream.receive_train(train)
            return
        for datagram in train.datagrams():
            (self.streams[key].receive if key in self.streams else self._sort)(datagram)

    def _sort(self, datagram: Datagram) -> None:
        _, source, destination, payload, *_ = datagram
        message = Message.of(datagram) if len(payload) >= gvcp.HEADER_BYTES else None
        is_sound = message is not None and message.length == datagram.size - gvcp.HEADER_BYTES
        is_keyed = payload.startswith(_COMMAND_KEY)
        if message and is_keyed and (destination.port == gvcp.PORT or (is_sound and message.code in _CODES)):
            self._note_command(message)
        elif message and self._pairing.has_asked(destination, source):
            self._note_ack(message)
        elif flow := self._announced_flow(source, destination):
            self._open_stream(flow, [datagram])
        elif message and source.port == gvcp.PORT and is_sound and message.code % 2:
            self._note_ack(message)
        elif packets.could_be_stream(payload):
            self._consider(datagram)
        elif destination.port == gvcp.PORT and not datagram.cut_bytes and not self._opens_firewall(datagram):
            self._ready.append(Stray(datagram))
        else:
            self.other_datagrams += 1

    def _note_command(self, command: Message) -> None:
        datagram = command.datagram
        if command.code not in TO_ANYONE:
            self._device((datagram.source if command.code in EVENTS else datagram.destination).host)
        if resend := resend_of(command):
            streams = self._streams_of.get(datagram.destination.host, [])
            for stream in [each for each in streams if each.flow.channel in (resend.channel, None)][-4:]:
                stream.note_request(datagram.time_s, resend.block_id, resend.first_packet_id, resend.last_packet_id)
        self._pairing.add_command(command)

    def _note_ack(self, ack: Message) -> None:
        if ack.code == Code.DISCOVERY + 1 and not ack.status and (device := self._device(ack.datagram.source.host)):
            self._remember(device, Access(0, len(ack.body), ack.body, is_write=False, is_done=True))
            with suppress(MalformedPacketError):
                device.discovery = gvcp.DiscoveryAck.parse(ack.body)
        self._pairing.add_ack(ack)

    def _learn(self, record: Exchange | Stray) -> None:
        self._ready.append(record)
        if isinstance(record, Exchange):
            if device := self.devices.get(record.device):
                for access in record.accesses:
                    if access.is_done:
                        self._remember(device, access)
                        self._follow_channels(device, access, record.time_s)
        elif record.ack and record.ack.code == Code.READMEM + 1 and not record.ack.status:
            # It names its address, so a capture of one direction still holds the XML.
            address, data = int.from_bytes(record.ack.body[:4]), record.ack.body[4:]
            if device := self._device(record.datagram.source.host):
                self._remember(device, Access(address, len(data), data, is_write=False, is_done=True))

    def _remember(self, device: Device, access: Access) -> None:
        if self._memory_bytes > MAX_MEMORY_BYTES and device.memory.read(access.address, len(access.data)) is None:
            self.limits_reached.add(f"{MAX_MEMORY_BYTES >> 20} MiB of device memory")
            return
        self._memory_bytes -= device.memory.held_bytes
        device.memory.write(access.address, access.data)
        self._memory_bytes += device.memory.held_bytes

    def _follow_channels(self, device: Device, access: Access, time_s: float) -> None:
        streams = self._streams_of.get(device.address, [])
        if access.address == Bootstrap.PRIVILEGE and access.is_write and not access.value:
            for stream in streams:
                stream.interrupt(time_s)
        channel, register = stream_register(access.address) or (0, None)
        if register not in (Bootstrap.STREAM_PORT, Bootstrap.STREAM_DESTINATION):
            return
        device.note_channel(channel)
        if channel in device.channels:
            self._channels_by_port[device.channels[channel].port] = device, channel
        if register == Bootstrap.STREAM_PORT and access.is_write:
            for stream in (each for each in streams if each.flow.channel in (channel, None)):
                stream.interrupt(time_s)
                if int.from_bytes(access.data[:4]) & LOW_16_BITS and stream.flow.channel == channel:
                    stream.restart()

    def _announced_flow(self, source: Endpoint, destination: Endpoint) -> Flow | None:
        """Address translation may have changed the receiver's host, and loopback the sender's."""
        if device := self.devices.get(source.host):
            for channel, receiver in device.channels.items():
                if receiver.port == destination.port:
                    return Flow(device.address, channel, source, destination)
        device, channel = self._channels_by_port.get(destination.port, (None, 0))
        if device and device.channels[channel] == destination and source.host.startswith("127."):
            return Flow(device.address, channel, source, destination)
        return None

    def _opens_firewall(self, datagram: Datagram) -> bool:
        """A receiver sends something from the stream's port, so that its firewall lets the stream in."""
        device = self.devices.get(datagram.destination.host)
        return device is not None and datagram.source in device.channels.values()

    def _consider(self, datagram: Datagram) -> None:
        """Holds back a few packets of an unknown flow, until they show it to be a stream."""
        key = (datagram.source, datagram.destination)
        held = self._candidates.setdefault(key, deque(maxlen=_CANDIDATE_PACKETS))
        held.append(datagram)
        self.other_datagrams += 1
        if packets.is_stream([each.payload for each in held]):
            self.other_datagrams -= len(held)
            self._open_stream(Flow(datagram.source.host, None, *key), self._candidates.pop(key))
        elif len(self._candidates) > _MAX_CANDIDATES:
            self._candidates.popitem(last=False)

    def _open_stream(self, flow: Flow, datagrams: Iterable[Datagram]) -> None:
        if len(self.streams) >= MAX_STREAMS:
            self.limits_reached.add(f"{MAX_STREAMS:,} streams")
        elif self._device(flow.device):
            self.streams[flow.source, flow.destination] = stream = Stream(flow, self._shelf)
            self._streams_of.setdefault(flow.device, []).append(stream)
            for datagram in datagrams:
                stream.receive(datagram)

    def _device(self, address: str) -> Device | None:
        if address not in self.devices:
            if len(self.devices) >= MAX_DEVICES:
                self.limits_reached.add(f"{MAX_DEVICES:,} devices")
                return None
            self.devices[address] = Device(address)
        return self.devices[address]
