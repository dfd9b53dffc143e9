import struct
import time

import numpy as np
import pytest

from gvsp_server.sensor.frames import Depth, Frame, Instant
from gvsp_server.vision.stereo.settings import DepthImages
from tests.gige.wire import drain, primary, unpack
from tests.sensor.rig import Light, make_sensor, reference_node_map


def streaming(model, width, *components):
    sensor = make_sensor(model, Light(np.zeros((20, width))))
    nodes, client = reference_node_map(sensor.device), primary(sensor.device)
    for component in nodes.ComponentSelector.symbolics:
        nodes.ComponentSelector.value = component
        nodes.ComponentEnable.value = component in components
    client.open_stream()
    client.execute("AcquisitionStart")
    return sensor, nodes


def sent(sensor):
    """Format, width and height of each block."""
    packets = map(unpack, drain(sensor.device.stream.next_block))
    return [struct.unpack(">III", packet.body[12:24]) for packet in packets if packet.format == 1]


def now():
    return Instant(1, time.monotonic_ns())


def depth(taken):
    return Depth(taken, DepthImages(np.ones((10, 16), np.uint16), *np.ones((2, 10, 16), np.uint8)))


@pytest.mark.parametrize(("name", "code", "width"), [("YCbCr411_8", 0x020C005A, 28), ("Mono8", 0x01080001, 30)])
def test_ycbcr_leaves_out_the_columns_it_has_no_room_for_and_width_says_so(name, code, width):
    sensor, nodes = streaming("65c", 30, "Intensity", "IntensityCombined")
    nodes.ComponentSelector.value = "IntensityCombined"
    nodes.PixelFormat.value = name
    sensor.components.take_frame(Frame(now(), *np.zeros((2, 20, 30, 3), np.uint8)))
    assert sent(sensor) == [(code, width, 20), (code, width, 40)]
    assert (nodes.Width.value, nodes.Height.value, nodes.PayloadSize.value) == (width, 40, 28 * 40 * 3 // 2)


def test_only_enabled_depth_components_are_sent():
    sensor, _ = streaming("160m", 32, "Disparity", "Error")
    sensor.components.take_frame(Frame(now(), *np.zeros((2, 20, 32), np.uint8)))
    sensor.components.take_depth(depth(now()))
    assert sent(sensor) == [(0x011000B8, 16, 10), (0x81080001, 16, 10)]


def test_depth_from_before_the_start_is_not_sent():
    earlier = now()
    sensor, _ = streaming("160m", 32, "Disparity")
    sensor.components.take_depth(depth(earlier))
    assert sent(sensor) == []
