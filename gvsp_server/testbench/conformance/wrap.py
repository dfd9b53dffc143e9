"""Streams as fast as the device can, until its 16-bit block ids wrap."""

import math
import time
from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise

from gvsp_server.errors import UserError
from gvsp_server.protocol.gvsp import Header, PacketFormat
from gvsp_server.testbench.conformance.packets import Packet, format_of
from gvsp_server.testbench.conformance.session import Session
from gvsp_server.testbench.conformance.settings import set_frame_rate, set_to_minimum, shrink_images
from gvsp_server.testbench.conformance.stream import Stream

LIMIT_S = 600.0
_TRIAL_S = 2.0
_CALM_HZ = 20.0


def ids_at_wrap(device: Session) -> tuple[int, int]:
    """The last before and the first after. Skips the check if, at the pace of the first seconds, that is too far."""
    shrink_images(device)
    if device.features.get("ExposureAuto") in (None, "Off"):
        for name in ("ExposureTime", "ExposureTimeAbs"):
            set_to_minimum(device, name)
    set_frame_rate(device, math.inf)
    stream = Stream(device).start()
    stream.receive(1)
    with device.watch.limited(2 * LIMIT_S):
        return next(pair for pair in pairwise(_paced(device, _ids(device, stream))) if pair[1] < pair[0])


def _ids(device: Session, stream: Stream) -> Iterator[int]:
    while True:
        block_id = None
        for arrival in stream.inbox.listen(device.options.frame_timeout_s):
            if format_of(arrival) == PacketFormat.LEADER:
                yield (block_id := Packet.parse(arrival).header.block_id)
        if block_id is None:
            device.fail("the stream", "ends", "goes on until its ids wrap")


def _paced(device: Session, ids: Iterator[int]) -> Iterator[int]:
    """Slows the device down as the wrap comes near, so that it has no reason to drop a frame there."""
    first, began_s, set_hz = next(ids), time.monotonic(), math.inf
    yield first
    for block_id in ids:
        yield block_id
        elapsed_s, left = time.monotonic() - began_s, Header.MAX_BLOCK_ID - block_id
        rate_hz = (block_id - first) / elapsed_s
        if elapsed_s > _TRIAL_S and left > rate_hz * LIMIT_S:
            device.skip(f"at {rate_hz:.0f} blocks a second, its ids would not wrap within {LIMIT_S:.0f} s")
        if (present_hz := min(rate_hz, set_hz)) > max(left, _CALM_HZ):
            set_hz = max(present_hz / 2, _CALM_HZ)
            with suppress(UserError):
                set_frame_rate(device, set_hz)
