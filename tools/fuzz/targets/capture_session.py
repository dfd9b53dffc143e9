"""A sound capture file of any datagrams: all of `inspect`, what `replay` reads, and a clone.

An input chooses one of these, and whether a sound session comes first. Each datagram follows its flow and its pause.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path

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
_REGISTERS = (
    *(Bootstrap.PRIVILEGE, Bootstrap.HEARTBEAT_TIMEOUT, Bootstrap.TICK_FREQUENCY_HIGH, Bootstrap.MAC_HIGH),
    *(Bootstrap.STREAM_PACKET_SIZE, Bootstrap.STREAM_PACKET_DELAY, START),
)
_Datagrams = Sequence[tuple[pcap.Flow, bytes]]


def seeds() -> Iterator[bytes]:
    streams = [[(STREAM, packet) for packet in packets] for packets in blocks.of_every_kind()]
    for index, stream in enumerate(streams):
        yield _seed(_clone if index % 2 == 0 else inspect_fully, 1, stream)
    leader, _, *rest = streams[0]
    resend, _ = _exchange(Code.PACKETRESEND, gvcp.Resend(0, 1, 1, 1).build(), b"")
    yield _seed(inspect_fully, 1, [leader, *rest, resend, *_exchange(Code.EVENT, bytes(16), b"", ANSWERS, CONTROL)])
    yield _seed(inspect_fully, 0, list(MockDevice(b"<RegisterDescription/>").session()))
    broadcasts = {Code.FORCEIP: 56, Code.ACTION: 12, Code.DISCOVERY: 0}
    sent = [each for code, size in broadcasts.items() for each in _exchange(code, bytes(size), bytes(248), _FLOWS[-1])]
    yield from (_seed(inspect_fully, 0, sent), _seed(_read_for_replay, 1, sent))
    accesses = [each for address in _REGISTERS for each in _accesses(address)]
    yield from (_seed(inspect_fully, 1, accesses), _seed(_clone, 0, accesses + streams[0]))


def run(data: bytes) -> None:
    script, time_s = Script(data), 1000.0
    use, records = script.choose(_USES), [script.choose(_beginnings())]
    while script:
        flow, time_s = script.choose(_FLOWS), max(time_s + script.choose(_PAUSES_S), 0)
        records.append(pcap.records(round(time_s * 1e9), flow, [script.piece()]))
    with saved(b"".join(records)) as path, suppress(UserError):
        use(path)


def _read_for_replay(path: Path) -> None:
    script = read_script(path)
    script.first_controller()
    script.restless_words()


def _clone(path: Path) -> None:
    clone_fully(read_original(path))


_USES = (inspect_fully, _read_for_replay, _clone)


@cache
def _beginnings() -> tuple[bytes, ...]:
    return pcap.FILE_HEADER, capture_of(MockDevice(zipped({"a.xml": camera()}), packets=()).session())


def _seed(use: Callable[[Path], None], beginning: int, datagrams: _Datagrams) -> bytes:
    pieces = (bytes([_FLOWS.index(flow), 0]) + piece(data) for flow, data in datagrams)
    return bytes([_USES.index(use), beginning]) + b"".join(pieces)


def _accesses(address: int) -> _Datagrams:
    """A read and a write, and a write of another client."""
    words = gvcp.Words((address, address + 4)).build()
    own = [*_exchange(Code.READREG, words, words), *_exchange(Code.WRITEREG, words, bytes(4))]
    return [*own, *_exchange(Code.WRITEMEM, words, bytes(4), *_FLOWS[3:5])]


def _exchange(
    code: Code, payload: bytes, answer: bytes, there: pcap.Flow = CONTROL, back: pcap.Flow = ANSWERS
) -> _Datagrams:
    command = gvcp.build_command(code, code, payload)
    return [(there, command), (back, gvcp.build_ack(gvcp.CommandHeader.parse(command), 0, answer))]
