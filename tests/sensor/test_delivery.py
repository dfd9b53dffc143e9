import struct
import time

import numpy as np
import pytest

from gvsp_server.sensor.frames import Depth, Frame, Instant
from gvsp_server.sensor.io_control import Lines, Output, OutputMode
from gvsp_server.vision.stereo.settings import DepthImages
from tests.gige.wire import drain, primary, unpack
from tests.sensor.rig import Light, make_sensor, reference_node_map


def streaming(model, width, *components, **features):
    sensor = make_sensor(model, Light(np.zeros((20, width))))
    nodes, client = reference_node_map(sensor.device), primary(sensor.device)
    for component in nodes.ComponentSelector.symbolics:
        nodes.ComponentSelector.value = component
        nodes.ComponentEnable.value = component in components
    for name, value in features.items():
        nodes.get_node(name).value = value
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
    return Depth(
        Frame(taken, *np.zeros((2, 20, 32), np.uint8)),
        DepthImages(np.ones((10, 16), np.uint16), *np.ones((2, 10, 16), np.uint8)),
    )


@pytest.mark.parametrize(("name", "code", "width"), [("YCbCr411_8", 0x020C005A, 28), ("Mono8", 0x01080001, 30)])
def test_ycbcr_leaves_out_the_columns_it_has_no_room_for_and_width_says_so(name, code, width):
    sensor, nodes = streaming("65c", 30, "Intensity", "IntensityCombined")
    nodes.ComponentSelector.value = "IntensityCombined"
    nodes.PixelFormat.value = name
    sensor.delivery.take_frame(Frame(now(), *np.zeros((2, 20, 30, 3), np.uint8)))
    assert sent(sensor) == [(code, width, 20), (code, width, 40)]
    assert (nodes.Width.value, nodes.Height.value) == (width, 40)


def test_only_enabled_depth_components_are_sent():
    sensor, _ = streaming("160m", 32, "Disparity", "Error")
    sensor.delivery.take_frame(Frame(now(), *np.zeros((2, 20, 32), np.uint8)))
    sensor.delivery.take_depth(depth(now()))
    assert sent(sensor) == [(0x011000B8, 16, 10), (0x81080001, 16, 10)]


def test_depth_from_before_the_start_is_not_sent():
    earlier = now()
    sensor, _ = streaming("160m", 32, "Disparity")
    sensor.delivery.take_depth(depth(earlier))
    assert sent(sensor) == []


def part_counts(sensor):
    return [packet.part_count for packet in map(unpack, drain(sensor.device.stream.next_block)) if packet.format == 1]


@pytest.mark.parametrize(
    ("features", "after_frame", "after_depth"),
    [
        ({"AcquisitionMultiPartMode": "SynchronizedComponents"}, [0], [0, 0]),
        ({"GevSCCFGMultiPart": True}, [1], [1, 1]),
        ({"GevSCCFGMultiPart": True, "ChunkModeActive": True}, [2], [2, 2]),
        ({"GevSCCFGMultiPart": True, "AcquisitionMultiPartMode": "SynchronizedComponents"}, [], [3]),
        ({"AcquisitionMode": "SingleFrame"}, [], [0, 0, 0]),
        ({"AcquisitionMode": "SingleFrame", "GevSCCFGMultiPart": True}, [], [3]),
    ],
)
def test_which_buffers_go_out_when(features, after_frame, after_depth):
    sensor, _ = streaming("160m", 32, "Intensity", "Disparity", "Error", **features)
    result = depth(now())
    sensor.delivery.take_frame(result.frame)
    assert part_counts(sensor) == after_frame
    sensor.delivery.take_depth(result)
    assert part_counts(sensor) == after_depth


@pytest.mark.parametrize(
    ("choice", "mode", "passed"),
    [
        ("Off", "ExposureAlternateActive", [1, 1]),
        ("OnlyHigh", "ExposureAlternateActive", [1, 0]),
        ("OnlyLow", "ExposureAlternateActive", [0, 1]),
        ("OnlyLow", "High", [1, 1]),
    ],
)
def test_the_alternate_filter_passes_one_level_while_an_output_alternates(choice, mode, passed):
    sensor, _ = streaming("160m", 32, "Intensity", AcquisitionAlternateFilter=choice)
    counts = []
    for is_high_turn in (True, False):
        lines = Lines((Output(), Output(OutputMode(mode))), is_high_turn)
        sensor.delivery.take_frame(Frame(now(), np.zeros((20, 32), np.uint8), None, lines=lines))
        counts.append(len(sent(sensor)))
    assert counts == passed
