"""A sound capture file of any datagrams: all of `inspect`, what `replay` reads, and a clone.

An input is a byte that chooses the XML which the capture begins with, and then each datagram behind its flow and pause.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cache

from gvsp_server.errors import UserError
from gvsp_server.protocol import gvcp, pcap
from gvsp_server.protocol.bootstrap import Bootstrap
from gvsp_server.protocol.gvcp import Code
from gvsp_server.testbench.captures.clone.original import read_original
from gvsp_server.testbench.captures.replay.script import read_script
from tools.broken import blocks
from tools.broken.descriptions import START, camera, zipped
from tools.broken.device import ANSWERS, CONTROL, STREAM, MockDevice, capture_of
from tools.fuzz.captures import clone_fully, inspect_fully, saved
from tools.fuzz.script import Script, piece

COVERS = tuple(
    f"gvsp_server.testbench.captures.{name}"
    for name in ("inspection", "clone", "session", "pairing", "messages", "device", "memory", "choice")
)
_OTHER = ("127.0.0.203", 5001)
_FLOWS = (
    *(CONTROL, ANSWERS, STREAM),
    *(pcap.Flow(_OTHER, CONTROL.destination), pcap.Flow(CONTROL.destination, _OTHER)),
    pcap.Flow(CONTROL.source, ("255.255.255.255", gvcp.PORT)),
)
_PAUSES_S = (1e-5, 0.01, 0.6, 4.0, 100.0, -1.0)
_Datagrams = Sequence[tuple[pcap.Flow, bytes]]


def seeds() -> Iterator[bytes]:
    yield _seed(0, list(MockDevice(b"<RegisterDescription/>").session()))
    for packets in blocks.of_every_kind():
        yield from (_seed(start, [(STREAM, packet) for packet in packets]) for start in (0, 1))
    leader, _, *rest = ((STREAM, packet) for packet in blocks.image(block_id=3))
    yield _seed(1, [leader, *rest, *_exchange(Code.PACKETRESEND, gvcp.Resend(0, 3, 1, 1).build(), b"")[:1]])
    yield _seed(1, _exchange(Code.EVENT, bytes(16), b"", ANSWERS, CONTROL))
    for code, size in ((Code.FORCEIP, 56), (Code.ACTION, 12), (Code.DISCOVERY, 0)):
        yield _seed(0, _exchange(code, bytes(size), bytes(248), _FLOWS[-1]))
    registers = Bootstrap.PRIVILEGE, Bootstrap.HEARTBEAT_TIMEOUT, Bootstrap.STREAM_PACKET_SIZE, START
    for address in (*registers, Bootstrap.TICK_FREQUENCY_HIGH, Bootstrap.STREAM_PACKET_DELAY, Bootstrap.MAC_HIGH):
        words = gvcp.Words((address, address + 4)).build()
        read, write = _exchange(Code.READREG, words, words), _exchange(Code.WRITEREG, words, bytes(4))
        yield _seed(1, [*read, *write, *_exchange(Code.WRITEMEM, words, bytes(4), *_FLOWS[3:5])])


def run(data: bytes) -> None:
    script, time_s = Script(data), 1000.0
    records = [script.choose(_beginnings())]
    while script:
        flow, time_s = script.choose(_FLOWS), max(time_s + script.choose(_PAUSES_S), 0)
        records.append(pcap.records(round(time_s * 1e9), flow, [script.piece()]))
    with saved(b"".join(records)) as path:
        inspect_fully(path)
        with suppress(UserError):
            commands = read_script(path)
            commands.first_controller(), commands.restless_words()
        with suppress(UserError):
            clone_fully(read_original(path))


@cache
def _beginnings() -> tuple[bytes, ...]:
    return pcap.FILE_HEADER, capture_of(MockDevice(zipped({"a.xml": camera()}), packets=()).session())


def _seed(beginning: int, datagrams: _Datagrams) -> bytes:
    return bytes([beginning]) + b"".join(bytes([_FLOWS.index(flow), 0]) + piece(data) for flow, data in datagrams)


def _exchange(
    code: Code, payload: bytes, answer: bytes, there: pcap.Flow = CONTROL, back: pcap.Flow = ANSWERS
) -> _Datagrams:
    command = gvcp.build_command(code, code, payload)
    return [(there, command), (back, gvcp.build_ack(gvcp.CommandHeader.parse(command), 0, answer))]
