"""A running acquisition."""

import math
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from typing import Any, Self

from gvsp_server.errors import UserError
from gvsp_server.protocol.bootstrap import GvcpCapability
from gvsp_server.protocol.gvsp import PayloadType
from gvsp_server.testbench.client.assembler import Assembler
from gvsp_server.testbench.client.block import MAX_BLOCK_BYTES, TOO_LARGE, Block
from gvsp_server.testbench.client.chunk_images import ChunkImages
from gvsp_server.testbench.client.control import Control
from gvsp_server.testbench.client.errors import StreamTimeoutError, undoing
from gvsp_server.testbench.client.features import Features
from gvsp_server.testbench.client.image import Image, described_images
from gvsp_server.testbench.client.packet_size import MAX_PACKET_SIZE
from gvsp_server.testbench.client.receiver import Receiver
from gvsp_server.testbench.client.stream_channel import open_stream_channel

_CHECK_PERIOD_S = 0.1
_SETTINGS_WHILE_STREAMING: dict[str, str | int] = {"AcquisitionMode": "Continuous", "TLParamsLocked": 1}


class Stream:
    """Ends with the outermost `with` block or `for` loop over it, and at the latest with its camera."""

    def __init__(
        self,
        features: Features,
        control: Control,
        packet_size: int | None,
        timeout_s: float | None,
        chunk_images: Callable[[], ChunkImages] | None = None,
    ) -> None:
        if isinstance(payload_bytes := features.get("PayloadSize"), int) and payload_bytes > MAX_BLOCK_BYTES:
            raise UserError(f"the device's PayloadSize is {payload_bytes:,} bytes, {TOO_LARGE}")
        self._control, self._timeout_s = control, math.inf if timeout_s is None else timeout_s
        self._users, self._chunk_images = 0, chunk_images
        self._images: deque[Image] = deque()
        assembler = Assembler(can_resend=GvcpCapability.PACKETRESEND in control.capabilities)
        self.counters = assembler.counters
        with ExitStack() as stack:
            channel = stack.enter_context(open_stream_channel(control, packet_size))
            self.packet_size = channel.packet_size
            self._receiver = Receiver(
                channel.socket, control.channel.device, assembler, max(self.packet_size, MAX_PACKET_SIZE)
            )
            stack.callback(self._receiver.close)
            for name, value in _SETTINGS_WHILE_STREAMING.items():
                if features.accepts(name, value):
                    stack.enter_context(features.temporarily(name, value))
            stack.enter_context(undoing(lambda: features.execute("AcquisitionStop")))
            features.execute("AcquisitionStart")
            self._stack: ExitStack | None = stack.pop_all()

    def __enter__(self) -> Self:
        self._users += 1
        return self

    def __exit__(self, *error: Any) -> None:
        self._users -= 1
        if not self._users:
            self.close(*error)

    def __iter__(self) -> Iterator[Image]:
        with self:
            while True:
                yield self.next_image()

    def close(self, *error: Any) -> None:
        """Takes the arguments of `__exit__`, so that a failure to stop does not hide the error that stops us."""
        stack, self._stack = self._stack, None
        self._images.clear()
        if stack:
            stack.__exit__(*(error or (None, None, None)))

    def next_image(self, timeout_s: float | None = None) -> Image:
        """Only whole images come out, those of a multi-part block in turn; `counters` has the rest.

        The default timeout is the stream's.
        """
        deadline_s = time.monotonic() + (self._timeout_s if timeout_s is None else timeout_s)
        while not self._images:
            images = self._images_in(self.next_block(deadline_s - time.monotonic()))
            self.counters.non_image_blocks += not images
            self.counters.short_images += sum(image is None for image in images)
            self._images.extend(filter(None, images))
        return self._images.popleft()

    def next_block(self, timeout_s: float | None = None) -> Block:
        """Of any payload type."""
        deadline_s = time.monotonic() + (self._timeout_s if timeout_s is None else timeout_s)
        while (left_s := deadline_s - time.monotonic()) > 0:
            if self._stack is None:
                raise UserError("this stream has ended; start another with Camera.stream()")
            if block := self._receiver.take(min(left_s, _CHECK_PERIOD_S)):
                return block
            self._control.check()
            if self.counters.oversized_blocks > self.counters.complete_blocks:
                raise UserError(f"the device sends frames of {TOO_LARGE}")
        raise self._timeout()

    def _images_in(self, block: Block) -> list[Image | None]:
        image = self._image_in_chunks(block)
        return [image] if image else described_images(block)

    def _image_in_chunks(self, block: Block) -> Image | None:
        if block.leader.payload_type != PayloadType.CHUNK_DATA or not self._chunk_images:
            return None
        if not (found := self._chunk_images().find(data := block.data, block.trailer)):
            return None
        pixels = data[found.offset : found.offset + found.size]
        return Image(block.block_id, block.leader.timestamp, found.pixel_format, found.width, found.height, pixels)

    def _timeout(self) -> StreamTimeoutError:
        return StreamTimeoutError(f"no image from {self._control.channel.device} in time: {self.counters.diagnosis()}")
