"""The first stream channel, led to a socket of ours for the length of a check."""

import math
import statistics
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from itertools import pairwise

from genicam_xml.nodemap import Numeric
from gvsp_server.errors import UserError
from gvsp_server.protocol.bootstrap import LOW_16_BITS, Bootstrap, PacketSizeFlag, StreamOption
from gvsp_server.protocol.gvsp import IP_AND_UDP_BYTES, PacketFormat
from gvsp_server.testbench.client.block import MAX_BLOCK_BYTES, TOO_LARGE
from gvsp_server.testbench.client.errors import RefusedError, XmlError
from gvsp_server.testbench.conformance.findings import InconclusiveError
from gvsp_server.testbench.conformance.inbox import Arrival, Inbox, IpHeaders
from gvsp_server.testbench.conformance.packets import Block, Packet, blocks_of, format_of
from gvsp_server.testbench.conformance.profile import optional_register
from gvsp_server.testbench.conformance.session import Session
from gvsp_server.testbench.conformance.settings import switch_triggers_off

_PLAIN_SIZE, _JUMBO_SIZE = 1400, 8000
"""Of packets. Hardly anybody's defaults, so a device that ignores them is noticed."""
_LARGE_FRAME_BYTES = 256 << 10
MULTI_PART_OPTION, ALL_IN_OPTION = StreamOption.MULTI_PART.value, 0x4
_PACING_S_PER_BYTE = 20e-9
_SHORTEST_QUIET_S = 0.25
_SILENT_STREAMS = 2
"""After that many, waiting for more is a waste of time."""


class Stream:
    """Making one opens the channel. The session's journal stops the acquisition and closes the channel."""

    def __init__(self, session: Session, *, options: int = 0) -> None:
        """Of multi-part and all-in packets, only what the options name is on."""
        self._session = session
        self._leader_times_ns: list[int] = []
        self.inbox = session.resources.enter_context(closing(Inbox(str(session.host), session.watch)))
        session.write(Bootstrap.STREAM_PORT, 0)
        if options or session.profile.stream_capabilities & (MULTI_PART_OPTION | ALL_IN_OPTION):
            others = session.read(Bootstrap.STREAM_CONFIGURATION) & ~(MULTI_PART_OPTION | ALL_IN_OPTION)
            session.write(Bootstrap.STREAM_CONFIGURATION, others | options)
        session.write(Bootstrap.STREAM_DESTINATION, int(session.host))
        session.keep(Bootstrap.STREAM_PACKET_SIZE)
        session.journal.add("the stream channel", lambda: session.primary.write_register(Bootstrap.STREAM_PORT, 0))
        self._open()
        session.experience.packet_size = session.experience.packet_size or self._usable_size()
        self.packet_size = self.set_packet_size(session.experience.packet_size)
        if session.experience.needs_pacing:
            with suppress(RefusedError):
                self.set_delay(self.packet_size * _PACING_S_PER_BYTE)

    def _usable_size(self) -> int:
        """Large frames come in large packets where the path carries those, as each packet costs this host time."""
        session, mtu = self._session, self._session.primary.route.mtu
        with suppress(UserError):
            frame_bytes = session.features.get("PayloadSize") if session.xml.description else None
            if mtu >= _JUMBO_SIZE and isinstance(frame_bytes, int) and frame_bytes >= _LARGE_FRAME_BYTES:
                sizes = [len(arrival.data) + IP_AND_UDP_BYTES for arrival in self.fire_test_packet(_JUMBO_SIZE, 0.3)]
                return _JUMBO_SIZE if _JUMBO_SIZE in sizes else _PLAIN_SIZE
        return min(_PLAIN_SIZE, mtu)

    def _open(self) -> None:
        session = self._session
        session.write(Bootstrap.STREAM_PORT, self.inbox.port)
        if source_port := optional_register(session.primary, Bootstrap.STREAM_SOURCE_PORT) & LOW_16_BITS:
            self.inbox.socket.sendto(bytes(4), (session.address.host, source_port))  # opens a stateful firewall

    def set_packet_size(self, size: int, flags: int = 0) -> int:
        """Returns the size in effect."""
        self._session.write(Bootstrap.STREAM_PACKET_SIZE, size | flags)
        return self._session.read(Bootstrap.STREAM_PACKET_SIZE) & LOW_16_BITS

    @property
    def longest_delay_ticks(self) -> int:
        node = self._session.features.nodes.get("GevSCPD") if self._session.xml.description else None
        return int(node.range.maximum) if isinstance(node, Numeric) else 0xFFFF_FFFF

    def set_delay(self, delay_s: float) -> int:
        """Returns the ticks in effect."""
        session = self._session
        ticks = min(math.ceil(delay_s * session.profile.ticks_per_s), self.longest_delay_ticks)
        session.write(Bootstrap.STREAM_PACKET_DELAY, ticks)
        return session.read(Bootstrap.STREAM_PACKET_DELAY)

    def fire_test_packet(self, size: int, wait_s: float = 1.0) -> list[Arrival]:
        """All that comes, until a moment after the first."""
        self.set_packet_size(size, PacketSizeFlag.FIRE_TEST_PACKET | PacketSizeFlag.DO_NOT_FRAGMENT)
        first = next(self.inbox.listen(wait_s), None)
        return [first, *self.inbox.gather(0.1)] if first else []

    def watch_ip_headers(self) -> IpHeaders:
        session = self._session
        try:
            return session.resources.enter_context(closing(IpHeaders(str(session.host), session.address.host)))
        except PermissionError:
            session.skip("only root, or CAP_NET_RAW, may see IP headers")

    def start(self, *, is_triggered: bool = False) -> "Stream":
        session, features = self._session, self._session.features
        if session.experience.silent_streams >= _SILENT_STREAMS:
            session.skip("the device sent no stream to earlier checks; if its frames are rare, raise --timeout")
        self._require_bearable_blocks()
        session.watch.wait_until(lambda: features.get("RcSystemReady") is not False, 45)
        session.set("AcquisitionMode", "Continuous")
        if not is_triggered:
            switch_triggers_off(session)
        session.set("TLParamsLocked", 1)
        session.journal.add("the acquisition", self.stop)
        self._leader_times_ns.clear()
        features.execute("AcquisitionStart")
        return self

    def _require_bearable_blocks(self) -> None:
        session = self._session
        if session.experience.obstacle:
            session.skip(session.experience.obstacle)
        with suppress(RefusedError, XmlError):  # other checks tell of that
            if isinstance(size := session.features.get("PayloadSize"), int) and size > MAX_BLOCK_BYTES:
                session.skip(f"the device's PayloadSize is {size:,} bytes, {TOO_LARGE}")

    def stop(self) -> None:
        if self._session.features.nodes["AcquisitionStop"].access.is_writable:  # some lock it unless they acquire
            self._session.features.execute("AcquisitionStop")

    def listen(self, duration_s: float) -> Iterator[Arrival]:
        for arrival in self.inbox.listen(duration_s):
            if format_of(arrival) == PacketFormat.LEADER:
                self._leader_times_ns = [*self._leader_times_ns[-16:], arrival.time_ns]
            yield arrival

    def receive(self, block_count: int) -> list[Arrival]:
        """Up to the end of that many blocks, whatever gets lost. Fails if nothing comes."""
        session, arrivals = self._session, []
        for _ in range(block_count):
            arrivals += (block := self.next_block())
            if not block or sum(arrival.held_bytes for arrival in arrivals) > MAX_BLOCK_BYTES:
                break
        session.experience.silent_streams = 0 if arrivals else session.experience.silent_streams + 1
        if not arrivals:
            session.fail("the stream", "no packet", f"a block within {session.options.frame_timeout_s:g} s")
        return arrivals

    def packets(self, block_count: int) -> list[Packet]:
        with self.without_loss():
            arrivals = self.receive(block_count)
        return self.parsed(arrivals)

    @contextmanager
    def without_loss(self) -> Iterator[None]:
        """What this host drops is not the device's fault. From then on, streams get a packet delay."""
        dropped = self.inbox.dropped
        yield
        if self.inbox.dropped > dropped:
            self._session.experience.needs_pacing = True
            raise InconclusiveError("this host drops stream packets; raise net.core.rmem_max")

    def catch_up(self) -> None:
        """Discards what has come so far."""
        now_ns = time.time_ns()
        while (arrivals := list(self.inbox.listen(0))) and arrivals[-1].time_ns < now_ns:
            self._session.watch.tick()

    def parsed(self, arrivals: list[Arrival]) -> list[Packet]:
        packets = []
        for arrival in arrivals:
            self._session.watch.tick()
            packets.append(Packet.parse(arrival))
        return packets

    def whole_blocks(self, count: int = 2) -> list[Block]:
        if not (blocks := [block for block in blocks_of(self.packets(count)) if block.is_whole]):
            raise InconclusiveError("no block came whole; see blocks.sequence")
        return blocks

    @property
    def quiet_s(self) -> float:
        """A pause that long means that the stream has ended."""
        periods_s = [(later - earlier) / 1e9 for earlier, later in pairwise(self._leader_times_ns)] or [0.0]
        return min(max(3 * statistics.median(periods_s), _SHORTEST_QUIET_S), self._session.options.frame_timeout_s)

    def last_before_silence(self) -> tuple[bool, Arrival | None]:
        """Whether the stream ends soon, and the last that came until then."""
        last, quiet_s = None, self.quiet_s
        deadline_ns = time.time_ns() + round((2 * quiet_s + 0.5) * 1e9)
        while arrival := self.inbox.next_within(quiet_s):
            last = [arrival, *self.inbox.listen(0)][-1]
            if last.time_ns > deadline_ns:  # by when it came, however late we read it
                return False, last
        return True, last

    def expect_silence(self, subject: str) -> Arrival | None:
        is_silent, last = self.last_before_silence()
        self._session.expect(subject, "ends" if is_silent else "goes on", "ends")
        return last

    def expect_flow(self, subject: str) -> None:
        """A block must begin after this moment."""
        since_ns = time.time_ns() + round(self.quiet_s * 1e9)
        arrivals = self.inbox.listen(self.quiet_s + self._session.options.frame_timeout_s)
        is_flowing = any(arrival.time_ns > since_ns for arrival in arrivals)
        self._session.expect(subject, "goes on" if is_flowing else "ends", "goes on")

    def next_block(self) -> list[Arrival]:
        """The next leader ends it too, should the trailer be missing."""
        arrivals, held_bytes, leaders = [], 0, 0
        for arrival in self.listen(self._session.options.frame_timeout_s):
            arrivals.append(arrival)
            if (held_bytes := held_bytes + arrival.held_bytes) > MAX_BLOCK_BYTES:
                self._session.experience.obstacle = f"the device sends blocks of {TOO_LARGE}"
                self._session.skip(self._session.experience.obstacle)
            leaders += (kind := format_of(arrival)) == PacketFormat.LEADER
            if kind in (PacketFormat.TRAILER, PacketFormat.ALL_IN) or leaders > 1:
                break
        return arrivals
