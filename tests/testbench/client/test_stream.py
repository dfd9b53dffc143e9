import struct
from itertools import islice

import cv2
import numpy as np
import pytest

from gvsp_server.errors import UserError
from gvsp_server.testbench.client import Camera
from gvsp_server.testbench.client.errors import ConnectionLostError, StreamTimeoutError
from tests.testbench.client.devices import CCP, GO, MONO8, SCP, Puppet, image_packets, packet
from tests.waiting import wait_until

CLIENT = "gvsp_server.testbench.client"


def test_images_are_exact_despite_a_receive_buffer_that_overflows(serve, tmp_path, monkeypatch):
    pixels = np.random.default_rng(0).integers(0, 256, (240, 320), np.uint8)
    cv2.imwrite(tmp_path / "noise.png", pixels)
    monkeypatch.setattr(f"{CLIENT}.stream_channel.RECEIVE_BUFFER_BYTES", 16_000)
    with Camera.open(serve("--source", tmp_path / "noise.png", "--link-speed", 0).address) as camera:
        camera["ExposureAuto"] = "Off"
        for extended_ids in ("Off", "On"):
            camera["GevGVSPExtendedIDMode"] = extended_ids
            with camera.stream(packet_size=1500) as stream:

                def is_exact_and_has_recovered(stream=stream):
                    assert np.array_equal(stream.next_image().pixels, pixels)
                    return stream.counters.recovered_packets > 200 and stream.counters.complete_blocks > 5

                wait_until(is_exact_and_has_recovered)


def test_the_packet_size_is_the_largest_that_arrives_and_is_put_back(serve):
    with Camera.open(serve("--source", "pattern").address) as camera:
        camera["GevSCPSPacketSize"] = 1000
        with camera.stream() as stream:
            assert (stream.packet_size, camera["GevSCPSPacketSize"]) == (9000, 9000)
            assert stream.next_image().pixels.shape == (960, 1280)
        assert (camera["GevSCPSPacketSize"], camera["GevSCPHostPort"], camera["TLParamsLocked"]) == (1000, 0, 0)


def test_leaving_the_loop_stops_the_acquisition():
    with Puppet(packets=image_packets(1, b"abcd", 2, 2)) as puppet, Camera.open(puppet.address) as camera:
        for image in camera.stream(packet_size=576):
            assert (image.data, image.timestamp, puppet.word(GO)) == (b"abcd", 77, 1)
            break
        assert (puppet.word(GO), puppet.word(SCP)) == (0, 0)


def test_a_slow_reader_loses_the_oldest_images(monkeypatch):
    monkeypatch.setattr(f"{CLIENT}.receiver.MAX_QUEUED_BLOCKS", 2)
    packets = [each for block_id in range(1, 6) for each in image_packets(block_id, b"abcd", 2, 2)]
    with Puppet(packets=packets) as puppet, Camera.open(puppet.address) as camera:
        stream = camera.stream(packet_size=576)
        wait_until(lambda: stream.counters.unread_blocks == 3)
        assert [stream.next_image().block_id for _ in range(2)] == [4, 5]


@pytest.mark.parametrize(
    ("packets", "reason"),
    [
        ([], "no packet came"),
        (image_packets(1, b"abcd", 2, 2, payload_type=4), "1 blocks held no single image"),
        (image_packets(1, b"abc", 2, 2), "1 images had fewer bytes"),
        (image_packets(1, b"abcd", 2, 2)[::2], "a smaller packet size"),
        ([b"noise"], "1 of 1 packets were malformed"),
    ],
)
def test_a_timeout_says_why_no_image_came(packets, reason):
    with Puppet(packets=packets) as puppet, Camera.open(puppet.address) as camera:
        stream = camera.stream(packet_size=576)

        def gives_the_reason():
            with pytest.raises(StreamTimeoutError) as timeout:
                stream.next_image(timeout_s=0.02)
            return reason in str(timeout.value)

        wait_until(gives_the_reason)


@pytest.mark.parametrize(
    "absurdity",
    [
        {"nodes": '<Integer Name="PayloadSize"><Value>0x100000000</Value></Integer>'},
        {"packets": image_packets(1, b"abcd", 2**30, 2**30)},
    ],
)
def test_absurd_frame_sizes_are_refused_without_waiting_for_the_timeout(absurdity):
    with Puppet(**absurdity) as puppet:
        with pytest.raises(UserError, match="512 MiB that we accept"), Camera.open(puppet.address) as camera:
            camera.stream(packet_size=576).next_image()
        assert (puppet.word(GO), puppet.word(CCP)) == (0, 0)


def test_losing_control_ends_the_wait_for_an_image():
    with (
        Puppet() as puppet,
        pytest.raises(ConnectionLostError, match="restarted"),
        Camera.open(puppet.address) as camera,
    ):
        stream = camera.stream(packet_size=576)
        puppet.write(CCP, bytes(4))
        stream.next_image()


def test_the_parts_of_a_block_come_one_after_the_other():
    def part(kind, size, pixel_format=0, width=0, height=0, padding_x=0):
        return struct.pack(">H2xII12xII8xH6x", kind, size, pixel_format, width, height, padding_x)

    parts = part(1, 6, MONO8, 2, 2, padding_x=1) + part(5, 4, 0x0110_00B8, 2, 1) + part(10, 4)
    pieces = [(0, 3, b"cd."), (0, 0, b"ab."), (1, 6, b"\1\0\2\0"), (2, 10, b"tail")]
    bodies = [(7, struct.pack(">B3xI", index, offset) + data) for index, offset, data in pieces]
    bodies = [(1, struct.pack(">2xHQ", 0x400A, 77) + parts), *bodies, (2, struct.pack(">2xH", 0x400A))]
    packets = [packet(1, kind, index, body, extended=True) for index, (kind, body) in enumerate(bodies)]
    with Puppet(packets=packets) as puppet, Camera.open(puppet.address) as camera:
        first, second = islice(camera.stream(packet_size=576), 2)
    assert (first.data, second.pixels.tolist(), first.timestamp, second.timestamp) == (b"abcd", [[1, 2]], 77, 77)


def test_empty_packets_count_towards_the_queues_limit(monkeypatch):
    monkeypatch.setattr(f"{CLIENT}.receiver.MAX_QUEUED_BYTES", 1000)
    leader, *_ = image_packets(1, b"", 2, 2)
    packets = [leader, *(packet(1, 3, index) for index in range(1, 20)), packet(1, 2, 20)]
    with Puppet(packets=packets + image_packets(2, b"abcd", 2, 2)) as puppet, Camera.open(puppet.address) as camera:
        stream = camera.stream(packet_size=576)
        wait_until(lambda: stream.counters.unread_blocks == 1)
