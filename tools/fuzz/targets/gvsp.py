"""Stream packets, each after a pause: the client's assembler and decoders, and the reassembly of captures.

Neither holds more than it accounts for, and an image has the size that its leader gives.
"""

from collections.abc import Iterator
from contextlib import suppress

from gvsp_server.gige.endpoint import Endpoint
from gvsp_server.protocol.gvsp import parse_header
from gvsp_server.protocol.layout import MalformedPacketError
from gvsp_server.protocol.pixels import image_bytes
from gvsp_server.testbench.captures.block import Block, Flow
from gvsp_server.testbench.captures.datagrams import Datagram
from gvsp_server.testbench.captures.reassembly import Probe, Shelf, Stream
from gvsp_server.testbench.client.assembler import Assembler
from gvsp_server.testbench.client.encodings import ENCODINGS
from gvsp_server.testbench.client.image import Image, UndecodableError, described_images
from tools.broken import blocks
from tools.fuzz.script import Script, piece

COVERS = (
    *(f"gvsp_server.testbench.client.{name}" for name in ("assembler", "block", "image")),
    *(f"gvsp_server.testbench.captures.{name}" for name in ("reassembly", "open_block", "block")),
)
_PAUSES_S = (0.0, 0.001, 0.03, 0.3, 3.0)
_MAX_BYTES = 4096
_ENDS = Endpoint("127.0.0.2", 1), Endpoint("127.0.0.1", 2)


def seeds() -> Iterator[bytes]:
    streams = [blocks.image(bodies=[bytes(image_bytes(code, 4, 2))], pixel_format=code) for code in ENCODINGS]
    streams += [*blocks.of_every_kind(), blocks.image()[::-1] * 2, blocks.image()[1:] + blocks.image(block_id=3)]
    return (b"".join(b"\x01" + piece(packet) for packet in packets) for packets in streams)


def run(data: bytes) -> None:
    script, time_s, records = Script(data), 0.0, list[Block | Probe]()
    assembler, shelf = Assembler(max_bytes=_MAX_BYTES), Shelf(records.append, keeps_data=True)
    stream = Stream(Flow(_ENDS[0].host, None, *_ENDS), shelf)
    while script:
        time_s, packet = time_s + script.choose(_PAUSES_S), script.piece()
        with suppress(MalformedPacketError):
            parse_header(packet)
        for request in assembler.poll(time_s):
            request.build()
            stream.note_request(time_s, request.block_id, request.first_packet_id, request.last_packet_id)
        stream.receive(Datagram(time_s, *_ENDS, packet))
        if block := assembler.receive(packet, time_s):
            for image in filter(None, described_images(block)):
                _decode(image)
        assert 0 <= assembler.held_bytes <= _MAX_BYTES
    stream.interrupt(time_s)
    stream.restart()
    assert not shelf.held_bytes
    for record in (record for record in records if isinstance(record, Block)):
        assert len(record.parts) == len(record.announced_parts)
        assert record.is_complete or not record.data


def _decode(image: Image) -> None:
    with suppress(UndecodableError):
        assert image.pixels.shape[:2] == (image.height, image.width)
        assert image.to_png().startswith(b"\x89PNG")
