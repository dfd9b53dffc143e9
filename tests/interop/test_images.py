"""Third-party clients receive the right pixels."""

import cv2
import numpy as np
import pytest

from gvsp_server.sources.pattern import expected_pair
from gvsp_server.sources.room.bounds import BACK_WALL_Y_M
from gvsp_server.sources.room.source import RoomSource
from gvsp_server.sources.source import Head
from gvsp_server.vision.images import Size
from tests.interop.clients import COMPONENTS, MONO8, component_of, enable, images, one_exposure, pixels, wait_for
from tests.protocol.test_ycbcr import decode_as_rc_genicam_api


@pytest.fixture
def photos(tmp_path):
    """A user's colour pair: a wall at a disparity of 24 px."""
    texture = np.random.default_rng(0).integers(0, 256, (60, 86, 3), np.uint8).repeat(4, 0).repeat(4, 1)
    left, right = texture[:, :320], texture[:, 24:]
    for name, image in (("left", left), ("right", right)):
        cv2.imwrite(str(tmp_path / f"{name}.png"), image[..., ::-1])
    return tmp_path, left, right


@pytest.mark.one_camera
def test_all_five_components_arrive_at_full_size_with_one_timestamp(any_client):
    client = any_client("--source", "pattern")
    enable(client, *COMPONENTS)
    client.start()
    got = one_exposure(client, *COMPONENTS)
    left, right = expected_pair(got["Intensity"])
    assert left.shape == (960, 1280)
    assert np.array_equal(got["Intensity"], left)
    assert np.array_equal(got["IntensityCombined"], np.vstack([left, right]))
    valid = got["Disparity"] > 0
    assert valid.shape == (480, 640)
    assert np.mean(np.abs(got["Disparity"] / 16 - 48) < 0.5) > 0.85
    assert np.array_equal(got["Confidence"] > 0, valid)
    assert np.array_equal(got["Error"] > 0, valid)


def test_a_users_colour_pair_arrives_and_can_be_reconfigured_while_streaming(any_client, photos):
    folder, left, right = photos
    client = any_client("--source", folder, "--model", "65c")
    enable(client)
    client.start()

    enable(client, "IntensityCombined")
    packed = pixels(wait_for(client, lambda image: component_of(image) == "IntensityCombined"))
    assert np.abs(decode_as_rc_genicam_api(packed) - np.vstack([left, right])).max() <= 2

    enable(client, "Intensity")
    client.set("ComponentSelector", "Intensity")
    client.set("PixelFormat", "Mono8")
    grey = pixels(wait_for(client, lambda image: image.pixel_format == MONO8 and image.height == 240))
    assert np.abs(grey - left @ [0.299, 0.587, 0.114]).max() <= 1

    enable(client, "Disparity")
    for quality, size, disparity_px in (("High", (160, 120), 12), ("Medium", (80, 60), 6), ("Low", (54, 40), 4.05)):
        client.set("DepthQuality", quality)
        disparity = pixels(wait_for(client, lambda image, size=size: (image.width, image.height) == size))
        assert np.median(disparity) / 16 == pytest.approx(disparity_px, abs=0.2)

    client.stop()
    client.start()
    assert component_of(next(images(client))) == "Disparity"


@pytest.mark.parametrize("id_mode", ["Off", "On"])
@pytest.mark.one_camera
def test_every_packet_size_carries_the_right_pixels(aravis, id_mode):
    camera = aravis("--source", "pattern", "--size", "322x241")
    camera.set("GevGVSPExtendedIDMode", id_mode)
    for size in (576, 1500, 4004, 9000):
        camera.set("GevSCPSPacketSize", size)
        camera.start()
        image = pixels(next(images(camera)))
        assert int(camera.get("GevSCPSPacketSize")) == size
        assert np.array_equal(image, expected_pair(image)[0])
        camera.stop()


@pytest.mark.one_camera
def test_the_cones_match_their_truth(any_client, shared_data):
    folder = shared_data / "stereo" / "cones"
    client = any_client("--source", folder)
    enable(client, "Disparity")
    client.start()
    disparity_px = one_exposure(client, "Disparity")["Disparity"] / 16
    assert disparity_px.shape == (188, 225)
    truth_px = cv2.imread(str(folder / "truth.png"), cv2.IMREAD_UNCHANGED)[::2, ::2] / 256 / 2
    both = (truth_px > 0) & (disparity_px > 0)
    errors_px = np.abs(disparity_px - truth_px)[both]
    assert both.sum() > 0.75 * (truth_px > 0).sum()
    assert np.median(errors_px) < 0.25
    assert np.mean(errors_px <= 2) > 0.93  # the tolerance of the Middlebury score


@pytest.mark.parametrize("model", ["160m", "65c"])
def test_the_manuals_formulas_put_the_rooms_wall_within_one_percent(aravis, model):
    camera = aravis("--model", model)
    enable(camera, "Disparity")
    camera.start()
    disparity = one_exposure(camera, "Disparity")["Disparity"]
    height, width = disparity.shape
    room = RoomSource(Head(int(model[:-1]) / 1000, colour=False))
    wall = room.back_wall_mask(0.0, Size(width, height))
    assert np.mean(disparity[wall] > 0) > 0.7
    k, i = np.nonzero(wall & (disparity > 0))
    factor = float(camera.get("Baseline")) / (disparity[k, i] * float(camera.get("Scan3dCoordinateScale")))
    focal_px = float(camera.get("FocalLengthFactor")) * width
    points = np.stack([(i - width / 2) * factor, (k - height / 2) * factor, focal_px * factor])
    pose = room.motion.world_from_camera(0.0)
    distances_m = pose.rotation[1] @ points
    assert np.median(distances_m) == pytest.approx(BACK_WALL_Y_M - pose.translation_m[1], rel=0.01)


def test_exposure_and_gain_change_the_rooms_brightness(aravis):
    camera = aravis("--size", "320x240")
    camera.set("ExposureAuto", "Off")

    def brightness(exposure_us, gain_db):
        camera.set("ExposureTime", exposure_us)
        camera.set("Gain", gain_db)
        camera.start()
        mean = pixels(next(images(camera))).mean()
        camera.stop()
        return mean

    dim = brightness(1000, 0)
    assert brightness(2000, 0) == pytest.approx(2 * dim, rel=0.05)
    assert brightness(1000, 6) == pytest.approx(2 * dim, rel=0.05)
