"""Faults in the making of a block: it ends early, or has an id just before the wrap."""

from dataclasses import replace

from gvsp_server.gige.blocks import Block, Run
from gvsp_server.gige.faults.chance import is_hit
from gvsp_server.gige.faults.injector import Injector
from gvsp_server.gige.payloads import Payload
from gvsp_server.gige.stream_settings import StreamSettings
from gvsp_server.protocol import gvsp, multipart
from gvsp_server.protocol.gvsp import PayloadType


class BlockFaults:
    def __init__(self, injector: Injector) -> None:
        self._injector = injector
        self._wrap_obeyed = 0

    def restart(self) -> None:
        """The channel's ids begin anew."""
        self._wrap_obeyed = 0

    def make_block(self, block_id: int, payload: Payload, settings: StreamSettings, leader_flags: int) -> Block:
        faults = self._injector.settings
        if faults.blocks_before_wrap not in (0, self._wrap_obeyed):
            block_id = settings.header.MAX_BLOCK_ID + 1 - faults.blocks_before_wrap
            self._injector.count(block_id_jumps=1)
        self._wrap_obeyed = faults.blocks_before_wrap
        is_chosen = faults.short_frames and block_id in (faults.only_blocks or (block_id,))
        if is_chosen and is_hit(faults.short_frames, faults.seed, "short_frames", block_id)[0]:
            self._injector.count(short_frames=1)
            return ShortBlock(block_id, payload, settings, leader_flags)
        return Block(block_id, payload, settings, leader_flags)


class ShortBlock(Block):
    """The leader promises everything. After half the data packets comes the trailer, which tells what was sent."""

    def __init__(self, block_id: int, payload: Payload, settings: StreamSettings, leader_flags: int) -> None:
        super().__init__(block_id, payload, settings, leader_flags)
        self._full_trailer_id = self.packet_count - 1
        self._trailer_id = 1 + (self.packet_count - 2) // 2
        all_bytes, kept_bytes = (
            sum(len(run.data) for run in Block.runs(self, range(1, stop)))
            for stop in (self._full_trailer_id, self._trailer_id)
        )
        (trailer,) = super().runs(range(self._full_trailer_id, self.packet_count))
        self._trailer_body = _shortened(trailer.data.tobytes(), kept_bytes, all_bytes)
        self.packet_count = self._trailer_id + 1

    def runs(self, packet_ids: range, status: int = 0, *, is_resend: bool = False) -> list[Run]:
        runs = super().runs(
            range(packet_ids.start, min(packet_ids.stop, self._trailer_id)), status, is_resend=is_resend
        )
        if self._trailer_id in packet_ids:
            full_id = self._full_trailer_id
            (trailer,) = super().runs(range(full_id, full_id + 1), status, is_resend=is_resend)
            header = replace(gvsp.parse_header(trailer.headers.tobytes()), packet_id=self._trailer_id)
            runs.append(Run.single(header.build(), self._trailer_body))
        return runs


def _shortened(trailer: bytes, kept_bytes: int, all_bytes: int) -> bytes:
    """Trailers of other payload types count no rows."""
    payload_type = multipart.Trailer.parse(trailer).payload_type
    if payload_type in (PayloadType.IMAGE, PayloadType.IMAGE_WITH_CHUNKS):
        image = gvsp.ImageTrailer.parse(trailer)
        start = replace(image, rows_sent=image.rows_sent * kept_bytes // max(all_bytes, 1)).build()
        return start + trailer[len(start) :]
    if payload_type not in (PayloadType.MULTI_PART, PayloadType.MULTI_PART_WITH_CHUNKS):
        return trailer
    start = trailer[: multipart.Trailer.LAYOUT.sizeof()]
    while len(trailer) - len(start) >= multipart.TrailerPart.LAYOUT.sizeof():
        part = multipart.TrailerPart.parse(trailer[len(start) :])
        size = min(part.size, kept_bytes)
        start += replace(part, size=size, rows_sent=part.rows_sent * size // max(part.size, 1)).build()
        kept_bytes -= size
    return start + trailer[len(start) :]
