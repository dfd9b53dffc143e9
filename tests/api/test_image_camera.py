import itertools
import threading
import time

import numpy as np
import pytest

from gvsp_server import CallbackError, ImageCamera, UserError
from gvsp_server.api.frame_cameras import MAX_QUEUED_FRAMES
from gvsp_server.gige.endpoint import Endpoint
from gvsp_server.testbench.client import Camera as Client
from gvsp_server.testbench.conformance.runner import run
from gvsp_server.testbench.conformance.selection import select
from tests.api.frames import PATIENCE_S, grab, noise, numbered, numbers
from tests.gige.ptp.waiting import wait_until

DEEP = noise(dtype=np.uint16)


@pytest.mark.parametrize(
    "array",
    [DEEP.astype(">u2"), np.asfortranarray(DEEP), DEEP[::-2, ::3], noise(48, 64, 3)[..., ::-1], noise(5, 7, 1)],
    ids=["big-endian", "column-major", "strided", "channels reversed", "one channel"],
)
def test_an_array_arrives_with_its_values_however_it_lies_in_memory(array):
    with ImageCamera(array) as camera:
        assert np.array_equal(grab(camera).pixels, array.squeeze())


def test_a_pushed_array_may_be_overwritten_at_once():
    array = numbered(1)
    with ImageCamera(array) as camera:
        array[:] = 2
        assert (grab(camera).pixels == 1).all()
        camera.push(array)
        array[:] = 3
        assert (grab(camera).pixels == 2).all()


@pytest.mark.parametrize(
    ("frames", "options", "words"),
    [
        (np.zeros((4, 4)), {}, "is float64; convert it to uint8"),
        (noise(4, 4, 4), {}, "uint8 with 4 channels"),
        (noise(16), {}, r"the shape \(16,\)"),
        (noise(0, 4), {}, "is 4 x 0; use 1 to 8192"),
        ([noise(), noise()], {}, "must be a NumPy array, not list"),
        (None, {}, "the first frame is None"),
        (noise(), {"pixel_format": "BGR8"}, "cannot be 'BGR8'; as uint8 it is Mono8"),
        (np.full((4, 4), 4096, np.uint16), {"pixel_format": "Mono12"}, "holds 4096, but Mono12 ends at 4095"),
        (noise(), {"fps": float("nan")}, "fps takes a number from 0.1"),
        (noise(), {"serial": "x" * 17}, "1 to 16 bytes"),
        (noise(), {"faults": {"los": 1}}, "did you mean loss"),
        (noise(), {"faults": ["loss=1%"]}, "faults takes a dictionary"),
        (noise(), {"record": True}, "record takes the path"),
    ],
)
def test_bad_arguments_are_refused_with_the_cause(frames, options, words):
    with pytest.raises(UserError, match=words):
        ImageCamera(frames, **options)


@pytest.mark.parametrize("frame", [noise(64, 48), DEEP, noise(48, 64, 3)])
def test_a_frame_unlike_the_first_is_refused(frame):
    with pytest.raises(UserError, match="but the camera serves 64 x 48 Mono8"):
        ImageCamera(noise()).push(frame)


def test_a_client_chooses_region_and_format_but_not_while_it_streams():
    bgr = noise(48, 64, 3)
    with ImageCamera(bgr, pixel_format="BGR8") as camera:
        image = grab(camera, Width=14, Height=11, OffsetX=50, OffsetY=5, PixelFormat="RGB8")
        assert np.array_equal(image.pixels, bgr[5:16, 50:, ::-1])
        nodes = camera.features.nodes
        assert (nodes["Width"].range.maximum, camera.features["PayloadSize"]) == (14, 14 * 11 * 3)
        nodes.enforces_ranges = False
        with pytest.raises(UserError, match="OffsetX leaves room for Width up to 14, not 15"):
            camera.features["Width"] = 15
        grey = grab(camera, OffsetX=0, PixelFormat="Mono8").pixels
        assert np.allclose(grey, bgr[5:16, :14] @ (0.114, 0.587, 0.299), atol=0.6)
        with Client.open(camera.address) as client, client.stream(), pytest.raises(UserError, match="acquisition"):
            camera.features["Width"] = 8


def test_leaders_tell_where_the_region_lies():
    with ImageCamera(noise(), fps=200) as camera:
        for name, value in {"Width": 14, "Height": 11, "OffsetX": 50, "OffsetY": 5}.items():
            camera.features[name] = value
        (result,) = run(Endpoint(camera.address, 3956), select(["blocks.image-leader"])).results
    observed = {each.subject: each.observed for each in result.observations}
    assert (observed["the leader's OffsetX"], observed.get("the leader's OffsetY")) == ("50", "5")


def test_deep_images_give_their_upper_bits_as_mono8():
    frame = noise(dtype=np.uint16, below=4096)
    with ImageCamera(frame, pixel_format="Mono12") as camera:
        assert np.array_equal(grab(camera, PixelFormat="Mono8").pixels, frame // 16)


def test_frames_are_stamped_at_the_rate_that_the_client_sets():
    with ImageCamera(noise()) as camera, Client.open(camera.address) as client:
        client["AcquisitionFrameRate"] = 50
        steps = np.diff([image.timestamp for image in itertools.islice(client.stream(), 12)])
    assert steps.min() == pytest.approx(20e6, abs=1000)


def test_a_callable_is_called_once_for_its_size_and_then_for_each_trigger():
    count = itertools.count()
    with ImageCamera(lambda: numbered(next(count))) as camera, Client.open(camera.address) as client:
        client["TriggerMode"] = "On"
        with client.stream() as stream:
            for _ in range(3):
                client.execute("TriggerSoftware")
            assert numbers(stream, 3) == [1, 2, 3]
    assert next(count) == 4


def test_queued_frames_come_once_and_in_order_though_pushed_early_and_faster_than_the_link():
    total = MAX_QUEUED_FRAMES + 30
    with ImageCamera(numbered(0), queued=True, fps=1000, link_speed_mbit=10) as camera:
        for number in range(1, MAX_QUEUED_FRAMES):
            camera.push(numbered(number))
        with pytest.raises(TimeoutError, match="no client has taken a frame"):
            camera.push(numbered(255), timeout_s=0.01)
        with Client.open(camera.address) as client, client.stream() as stream:
            rest = range(MAX_QUEUED_FRAMES, total)
            pusher = threading.Thread(target=lambda: [camera.push(numbered(number)) for number in rest])
            pusher.start()
            assert numbers(stream, total) == list(range(total))
            pusher.join()
            camera.drain()
            assert stream.counters.complete_blocks == total


def test_drain_waits_until_the_last_frame_is_through_the_link():
    frame = noise(480, 640)
    with ImageCamera(frame, queued=True, link_speed_mbit=10) as camera, Client.open(camera.address) as client:
        client["TriggerMode"] = "On"
        with client.stream(packet_size=1500):
            triggered_s = time.monotonic()
            client.execute("TriggerSoftware")
            camera.drain()
            assert time.monotonic() - triggered_s > 0.8 * frame.nbytes * 8 / 10e6


def test_drain_waits_for_packets_that_a_fault_delays():
    camera = ImageCamera(numbered(7), queued=True, faults={"delay_ms": 200})
    with camera, Client.open(camera.address) as client, client.stream() as stream:
        camera.drain()
        camera.faults.set(unplugged=True)
        assert numbers(stream, 1) == [7]
        camera.faults.clear()


def test_a_fault_is_not_set_by_assignment_and_may_last_until_the_camera_closes():
    with ImageCamera(noise()) as camera, camera.faults.during(loss=0.5):
        with pytest.raises(AttributeError):
            camera.faults.loss = 1
        camera.close()


def test_a_reboot_drops_the_client_and_its_packet_size_but_keeps_the_features(monkeypatch):
    monkeypatch.setattr("gvsp_server.gige.faults.incidents.REBOOT_S", 0.05)
    with ImageCamera(numbered(7)) as camera:
        with Client.open(camera.address) as client:
            client["Width"], client["GevSCPSPacketSize"] = 8, 4000
            camera.faults.inject("reboot")
            with pytest.raises(UserError, match="control"):
                client["Width"] = 16
        assert camera.features["GevSCPSPacketSize"] == 1500
        assert grab(camera).width == 8


def test_a_queued_callable_loses_not_even_its_first_frame_and_may_run_dry():
    frames = iter(map(numbered, range(3)))
    with ImageCamera(lambda: next(frames, None), queued=True) as camera, Client.open(camera.address) as client:
        assert numbers(client.stream(), 3) == [0, 1, 2]


def test_frames_that_nobody_took_are_told_of(caplog):
    with ImageCamera(noise(), queued=True) as camera:
        camera.push(noise())
    assert "no client has taken: 2" in caplog.text
    with pytest.raises(UserError, match="closed"):
        camera.push(noise())


def test_a_camera_outlives_its_callable_s_faults_and_raises_the_first_at_the_end(caplog):
    steps = [lambda: numbered(0), lambda: 1 / 0, lambda: 1 / 0, lambda: noise(4, 4), lambda: pytest.fail("no")]
    camera = ImageCamera(lambda: steps.pop(0)() if steps else numbered(9), fps=200).start()
    assert (grab(camera).pixels == 9).all()
    assert [type(error.__cause__) for error in camera.errors] == [ZeroDivisionError, UserError, pytest.fail.Exception]
    assert len([record for record in caplog.records if record.exc_info]) == 3
    with pytest.raises(CallbackError, match="ZeroDivisionError"):
        camera.close()
    camera.close()


def test_a_callable_that_blocks_does_not_keep_the_camera_from_answering():
    is_first, is_inside, may_go = iter([True]), threading.Event(), threading.Event()

    def stuck():
        if not next(is_first, False):
            is_inside.set()
            may_go.wait(PATIENCE_S)
        return numbered(5)

    with ImageCamera(stuck) as camera, Client.open(camera.address) as client, client.stream() as stream:
        wait_until(is_inside.is_set)
        assert client["Width"] == 64
        may_go.set()
        assert numbers(stream, 1) == [5]
