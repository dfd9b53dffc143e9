"""Opens a device's first stream channel towards a socket of ours, and leaves it as it was."""

import socket
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from dataclasses import dataclass

from gvsp_server.errors import UserError
from gvsp_server.protocol.bootstrap import LOW_16_BITS, Bootstrap, PacketSizeFlag, StreamOption
from gvsp_server.testbench.client import packet_size
from gvsp_server.testbench.client.control import Control
from gvsp_server.testbench.client.errors import RefusedError, undoing

RECEIVE_BUFFER_BYTES = 16 << 20
"""Linux grants no more than net.core.rmem_max, often 208 KB. Resends make up for what that loses."""


@dataclass(frozen=True)
class StreamChannel:
    socket: socket.socket
    packet_size: int


@contextmanager
def open_stream_channel(control: Control, size: int | None = None) -> Iterator[StreamChannel]:
    """Without a packet size, it takes the largest that arrives."""
    channel = control.channel
    if not channel.read_register(Bootstrap.STREAM_CHANNEL_COUNT):
        raise UserError(f"{channel.device} has no stream channel, so it sends no images")
    control.take()
    with ExitStack() as stack:
        udp = stack.enter_context(open_receiving_socket(str(channel.route.local_address)))
        stack.enter_context(_restoring(control, Bootstrap.STREAM_PACKET_SIZE, PacketSizeFlag.FIRE_TEST_PACKET))
        with suppress(RefusedError):  # the register is optional
            if (options := channel.read_register(Bootstrap.STREAM_CONFIGURATION)) & StreamOption.MULTI_PART:
                stack.enter_context(_restoring(control, Bootstrap.STREAM_CONFIGURATION))
                channel.write_register(Bootstrap.STREAM_CONFIGURATION, options ^ StreamOption.MULTI_PART)
        stack.enter_context(_restoring(control, Bootstrap.STREAM_DESTINATION))
        channel.write_register(Bootstrap.STREAM_DESTINATION, int(channel.route.local_address))
        stack.enter_context(_restoring(control, Bootstrap.STREAM_PORT, LOW_16_BITS))
        channel.write_register(Bootstrap.STREAM_PORT, udp.getsockname()[1])
        with suppress(RefusedError, OSError):  # a stateful firewall lets in what looks like an answer
            if source_port := channel.read_register(Bootstrap.STREAM_SOURCE_PORT) & LOW_16_BITS:
                udp.sendto(bytes(4), (channel.device.host, source_port))
        yield StreamChannel(udp, packet_size.set_size(channel, size or packet_size.negotiate(channel, udp)))


def open_receiving_socket(host: str) -> socket.socket:
    udp = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
    with suppress(OSError):  # some systems refuse a size above their limit instead of lowering it
        udp.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, RECEIVE_BUFFER_BYTES)
    udp.bind((host, 0))
    return udp


def _restoring(control: Control, register: Bootstrap, cleared_bits: int = 0) -> AbstractContextManager[None]:
    before = control.channel.read_register(register) & ~int(cleared_bits)

    def restore() -> None:
        control.check()
        with suppress(RefusedError):  # not every device accepts the value that it started with
            control.channel.write_register(register, before)

    return undoing(restore)
