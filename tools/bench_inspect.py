"""Time and memory of `inspect` on a large capture, beside tshark on the same file."""

import argparse
import json
import os
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count, takewhile
from pathlib import Path
from typing import Any

from gvsp_server.protocol import gvcp, gvsp, pcap
from gvsp_server.protocol.bootstrap import Bootstrap
from gvsp_server.protocol.gvsp import Header, PacketFormat, PayloadType
from gvsp_server.protocol.pixels import PixelFormat

_DEVICE, _CLIENT, _RECEIVER = ("192.0.2.2", gvcp.PORT), ("192.0.2.1", 40000), ("192.0.2.1", 40001)
_STREAM = pcap.Flow((_DEVICE[0], 50010), _RECEIVER)
_FRAME_NS, _FRAMES_PER_HEARTBEAT = 40_000_000, 25
_CASES = {
    "1280 x 960, 1500-byte packets": (1280, 960, 1500),
    "1280 x 960, 9000-byte packets": (1280, 960, 9000),
    "320 x 240, 576-byte packets": (320, 240, 576),
}
"""Width, height and packet size."""
_TSHARK_QUIET = ("-q", "-z", "io,stat,0")
"""Its quickest run that still dissects every packet: no line for each packet, and no protocol tree."""
_TSHARK_JSON = ("-T", "ek", "-J", "gvcp gvsp")
"""Like `inspect --json`, it tells of every command."""


@dataclass(frozen=True)
class Cost:
    wall_s: float
    cpu_s: float
    memory_mb: float


def _exchange(time_ns: int, request_id: int, code: int, payload: bytes, answer: bytes) -> bytes:
    command = gvcp.build_command(code, request_id % 0xFFFF + 1, payload)
    ack = gvcp.build_ack(gvcp.CommandHeader.parse(command), 0, answer)
    there, back = pcap.Flow(_CLIENT, _DEVICE), pcap.Flow(_DEVICE, _CLIENT)
    return pcap.records(time_ns, there, [command]) + pcap.records(time_ns, back, [ack])


def _blocks(width: int, height: int, packet_size: int) -> Iterator[bytes]:
    """With the client's setup and heartbeats. One packet of each block is lost, and sent again on request."""
    setup = (Bootstrap.PRIVILEGE, 2), (Bootstrap.STREAM_PACKET_SIZE, packet_size)
    setup_too = (Bootstrap.STREAM_DESTINATION, 0xC000_0201), (Bootstrap.STREAM_PORT, _RECEIVER[1])
    writes = [gvcp.WriteRegisters((write,)).build() for write in (*setup, *setup_too)]
    records = b"".join(
        _exchange(0, index, gvcp.Code.WRITEREG, write, gvcp.WriteAck(1).build()) for index, write in enumerate(writes)
    )
    pixels, step = random.Random(1).randbytes(width * height), gvsp.data_bytes_per_packet(packet_size, Header)
    pieces = [pixels[start : start + step] for start in range(0, len(pixels), step)]
    for index in count(len(writes)):
        block_id, time_ns = index % Header.MAX_BLOCK_ID + 1, index * _FRAME_NS
        leader = gvsp.ImageLeader(PayloadType.IMAGE, time_ns, PixelFormat.Mono8, width, height).build()
        trailer = gvsp.ImageTrailer(PayloadType.IMAGE, height).build()
        headers = Header(0, block_id, PacketFormat.DATA, 1).for_packets(len(pieces))
        packets = [Header(0, block_id, PacketFormat.LEADER, 0).build() + leader]
        packets += [header.tobytes() + piece for header, piece in zip(headers, pieces, strict=True)]
        packets += [Header(0, block_id, PacketFormat.TRAILER, len(packets)).build() + trailer]
        lost = packets.pop(2)
        request = gvcp.build_command(gvcp.Code.PACKETRESEND, 1, gvcp.Resend(0, block_id, 2, 2).build(), flags=0)
        records += pcap.records(time_ns, _STREAM, packets)
        records += pcap.records(time_ns, pcap.Flow(_RECEIVER, _DEVICE), [request]) + pcap.records(
            time_ns, _STREAM, [lost]
        )
        if not index % _FRAMES_PER_HEARTBEAT:
            records += _exchange(time_ns, index, gvcp.Code.READREG, Bootstrap.PRIVILEGE.to_bytes(4), (2).to_bytes(4))
        yield records
        records = b""


def write_capture(path: Path, size: int, width: int, height: int, packet_size: int) -> int:
    """Returns the number of blocks."""
    blocks, written = _blocks(width, height, packet_size), 0
    with path.open("wb") as file:
        file.write(pcap.FILE_HEADER)
        while file.tell() < size:
            file.write(next(blocks))
            written += 1
    return written


def write_commands(path: Path, size: int) -> None:
    """Heartbeats, and nothing else."""
    request, answer = Bootstrap.PRIVILEGE.to_bytes(4), (2).to_bytes(4)
    with path.open("wb") as file:
        file.write(pcap.FILE_HEADER)
        for index in takewhile(lambda _: file.tell() < size, count()):
            file.write(_exchange(index * 10**6, index, gvcp.Code.READREG, request, answer))


def measure(command: Sequence[str | Path], output: Path) -> Cost:
    """Python keeps its bytecode beside the output, as an installed package has it even where a checkout may not."""
    environment = {**os.environ, "PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": str(output.with_name("code"))}
    with output.open("wb") as file:
        started_s = time.monotonic()
        process = subprocess.Popen(command, stdout=file, stderr=subprocess.DEVNULL, env=environment)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise SystemExit(f"{command[0]} ended with {process.returncode}")
    return Cost(time.monotonic() - started_s, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e6)


def measure_both(capture: Path, output: Path, options: Sequence[str] = _TSHARK_QUIET) -> tuple[Cost, Cost]:
    """Ours, whose output is kept, and tshark's."""
    theirs = measure(["tshark", "-n", *options, "-r", capture], output)
    return measure([sys.executable, "-m", "gvsp_server", "inspect", capture, "--json"], output), theirs


def _streams(output: Path) -> Any:
    """From the summary alone. Were this process to grow, so would the peak memory of those that it starts."""
    with output.open() as file:
        summary = "".join(takewhile(lambda line: not line.startswith('  "commands"'), file))
    return json.loads(summary.rstrip(",\n") + "}")["streams"]


def compare(name: str, capture: Path, blocks: int, options: Sequence[str] = _TSHARK_QUIET) -> None:
    ours, theirs = measure_both(capture, output := capture.with_name("output"), options)
    if (complete := sum(stream["complete_blocks"] for stream in _streams(output))) != blocks:
        raise SystemExit(f"inspect found {complete} complete blocks of {blocks}")
    print(
        f"| {name} | {ours.wall_s:.1f} s, {ours.memory_mb:.0f} MB | {theirs.wall_s:.1f} s, {theirs.memory_mb:.0f} MB "
        f"| {ours.wall_s / theirs.wall_s:.2f} | {ours.cpu_s / theirs.cpu_s:.2f} |",
        flush=True,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--megabytes", type=int, default=1000, help="of each capture; twice that must be free in TMPDIR"
    )
    size = parser.parse_args().megabytes * 10**6
    print("| Capture | `inspect` | tshark | Time over tshark's | CPU time over tshark's |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        capture, converted = Path(folder, "capture.pcap"), Path(folder, "capture.pcapng")
        write_capture(capture, 10**5, 320, 240, 1500)
        measure_both(capture, Path(folder, "output"))  # so that neither starts cold
        for index, (name, case) in enumerate(_CASES.items()):
            blocks = write_capture(capture, size, *case)
            compare(name, capture, blocks)
            if not index:
                subprocess.run(["editcap", "-F", "pcapng", capture, converted], check=True)
                compare("The same as pcapng", converted, blocks)
                converted.unlink()
        blocks = write_capture(capture, size // 100, 20, 10, 1500)
        compare("20 x 10, a hundredth of the size", capture, blocks)
        compare("The same, with tshark writing JSON too", capture, blocks, _TSHARK_JSON)
        write_commands(capture, size // 200)
        compare("Only commands, half of that size", capture, 0)
        compare("The same, with tshark writing JSON too", capture, 0, _TSHARK_JSON)


if __name__ == "__main__":
    main()
