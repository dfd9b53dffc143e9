import pytest

from gvsp_server.protocol.pixels import PixelFormat
from gvsp_server.testbench.client import Image
from gvsp_server.testbench.client.components import Component, ImageSets
from gvsp_server.testbench.client.disparity import DisparityModel
from gvsp_server.testbench.client.features import Features
from tests.genicam_xml.nodemap.rig import load

LAYOUTS = {
    "Disparity": (PixelFormat.Coord3D_C16, 640, 480),
    "Confidence": (PixelFormat.Confidence8, 640, 480),
    "Error": (PixelFormat.Error8, 640, 480),
    "IntensityCombined": (PixelFormat.Mono8, 1280, 1920),
    "Intensity": (PixelFormat.Mono8, 1280, 960),
}


def image(name, timestamp=0):
    return Image(1, timestamp, *LAYOUTS[name], name.encode())


def sets_of(*names):
    return ImageSets([Component(name, *LAYOUTS[name]) for name in names])


@pytest.mark.parametrize("announced", [LAYOUTS, dict.fromkeys(LAYOUTS, (PixelFormat.Mono8, 1280, 1920))])
def test_images_are_told_apart_even_if_all_components_announce_one_layout(announced):
    sets = ImageSets([Component(name, *layout) for name, layout in announced.items()])
    *incomplete, complete = [sets.add(image(name)) for name in sorted(LAYOUTS)]
    assert incomplete == [None] * 4
    assert {name: each.data.decode() for name, each in complete.items()} == {name: name for name in LAYOUTS}


def test_late_depth_finds_the_intensity_image_it_was_made_from():
    sets = sets_of("Intensity", "Disparity")
    assert not any(sets.add(image("Intensity", timestamp)) for timestamp in range(10))
    assert sets.add(image("Disparity", 3)) == {"Intensity": image("Intensity", 3), "Disparity": image("Disparity", 3)}


def test_the_oldest_images_make_way_when_partners_never_come(monkeypatch):
    monkeypatch.setattr("gvsp_server.testbench.client.components.MAX_WAITING_BYTES", 3 * len(b"Intensity"))
    sets = sets_of("Intensity", "Disparity")
    for timestamp in range(10):
        sets.add(image("Intensity", timestamp))
    assert sets.add(image("Disparity", 7))
    assert not sets.add(image("Disparity", 6))


def stereo_device(**numbers):
    selector = '<EnumEntry Name="Disparity"><Value>0</Value></EnumEntry><Value>0</Value>'
    floats = "".join(
        f'<Float Name="{name}"><Value>{value}</Value><Unit>mm</Unit></Float>' for name, value in numbers.items()
    )
    return Features(load(f'<Enumeration Name="ComponentSelector">{selector}</Enumeration>{floats}'))


@pytest.mark.parametrize(
    ("geometry", "point_m"),
    [
        ({"Baseline": 100, "FocalLengthFactor": 10}, [0.025, 0, 1]),
        (
            {
                "Scan3dBaseline": 100,
                "Scan3dFocalLength": 20,
                "Width": 2,
                "Scan3dPrincipalPointU": 0,
                "Scan3dPrincipalPointV": 1.5,
            },
            [0.075, -0.05, 1],
        ),
    ],
)
def test_the_devices_features_turn_disparities_into_metres(geometry, point_m):
    model = DisparityModel.read(stereo_device(Scan3dCoordinateScale=0.0625, **geometry))
    disparity = Image(1, 0, PixelFormat.Coord3D_C16, 2, 1, bytes([0, 0, 32, 0]))
    left_over_right = Image(1, 0, PixelFormat.Mono16, 2, 2, bytes([0, 1, 0, 2, 0, 3, 0, 4]))
    cloud = model.point_cloud({"Disparity": disparity, "IntensityCombined": left_over_right})
    assert cloud.points_m.tolist() == [pytest.approx(point_m)]
    assert cloud.colours.tolist() == [[2, 2, 2]]


def test_without_a_baseline_there_is_no_model():
    assert DisparityModel.read(stereo_device(FocalLengthFactor=1)) is None
