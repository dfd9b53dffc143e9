"""The XML as the reference GenApi reads it, against the manual's section 7.1.1."""

import math
import subprocess

import cv2
import numpy as np
import pytest
from genicam import genapi
from lxml import etree

from genicam_xml.writer import write_xml
from gvsp_server.sensor.models import MODELS
from tests.sensor.rig import make_sensor, reference_node_map

CHUNK_BYTES = 1000
# Name: default, minimum, maximum, unit.
NUMBERS = {
    "AcquisitionFrameRate": (25.0, 1, 25, "Hz"),
    "ExposureTime": (5000.0, 66, 18000, "us"),
    "ExposureTimeAutoMax": (7000.0, 66, 18000, "us"),
    "Gain": (0.0, 0, 18, "dB"),
    "BalanceRatio": (1.2, 0.125, 8, ""),
    "DepthDispRange": (256, 32, 512, "px"),
    "DepthFill": (3, 0, 4, "px"),
    "DepthSeg": (200, 0, 4000, "px"),
    "DepthMedian": (1, 1, 5, "px"),
    "DepthMinConf": (0.0, 0, 1, ""),
    "DepthMinDepth": (0.1, 0.1, 100, "m"),
    "DepthMaxDepth": (100.0, 0.1, 100, "m"),
    "DepthMaxDepthErr": (100.0, 0.01, 100, "m"),
    "Gamma": (1.0, 0.1, 10, ""),
    "RcExposureAutoAverageMax": (0.75, 0, 1, ""),
    "RcExposureAutoAverageMin": (0.25, 0, 1, ""),
    "DepthExposureAdaptTimeout": (0.0, 0, 2, "s"),
    "GevSCPSPacketSize": (1500, 576, 9000, "B"),
}
# Name: default, and the other entries.
CHOICES = {
    "ComponentSelector": ("Intensity", "IntensityCombined", "Disparity", "Confidence", "Error"),
    "AcquisitionMode": ("Continuous", "SingleFrame", "MultiFrame"),
    "ExposureAuto": ("Continuous", "Off", "Out1High", "AdaptiveOut1", "HDR"),
    "BalanceWhiteAuto": ("Continuous", "Off"),
    "BalanceRatioSelector": ("Red", "Blue"),
    "DepthQuality": ("High", "Low", "Medium", "StaticHigh", "Full"),
    "DepthAcquisitionMode": ("Continuous", "SingleFrame", "SingleFrameOut1"),
    "AcquisitionMultiPartMode": ("SingleComponent", "SynchronizedComponents"),
    "AcquisitionAlternateFilter": ("Off", "OnlyHigh", "OnlyLow"),
    "LineSource": ("Low", "High", "ExposureActive", "ExposureAlternateActive"),
}
CONSTANTS = {
    "WidthMax": 1280,
    "HeightMax": 1920,
    "GainSelector": "All",
    "Scan3dDistanceUnit": "Pixel",
    "Scan3dOutputMode": "DisparityC",
    "Scan3dCoordinateScale": 0.0625,
    "Scan3dCoordinateOffset": 0.0,
    "Scan3dInvalidDataFlag": True,
    "Scan3dInvalidDataValue": 0.0,
    "FocalLengthFactor": pytest.approx(0.5 / np.tan(np.radians(61 / 2))),
    "Baseline": pytest.approx(0.16),
}


@pytest.fixture
def sensor():
    return make_sensor("160c")


@pytest.fixture
def nodes(sensor):
    return reference_node_map(sensor.device)


def leaves(category):
    for feature in category.features:
        yield from leaves(feature) if isinstance(feature, genapi.ICategory) else [feature]


def test_numbers_have_the_manuals_defaults_ranges_and_units(nodes):
    found = {name: nodes.get_node(name) for name in NUMBERS}
    assert {name: (n.value, n.min, n.max, n.unit) for name, n in found.items()} == NUMBERS
    assert [type(n.value) for n in found.values()] == [type(row[0]) for row in NUMBERS.values()]


@pytest.mark.parametrize("name", CHOICES)
def test_enumerations_have_the_manuals_defaults_and_entries(nodes, name):
    assert nodes.get_node(name).value == CHOICES[name][0]
    assert set(nodes.get_node(name).symbolics) >= set(CHOICES[name])


@pytest.mark.parametrize("name", CONSTANTS)
def test_constants_have_the_manuals_values_and_cannot_be_written(nodes, name):
    assert nodes.get_node(name).value == CONSTANTS[name]
    assert not genapi.is_writable(nodes.get_node(name))


def test_each_component_tells_its_formats_size_and_geometry(nodes):
    def row(component):
        nodes.ComponentSelector.value = component
        size = nodes.Width.value, nodes.Height.value
        centre = nodes.Scan3dPrincipalPointU.value, nodes.Scan3dPrincipalPointV.value
        assert nodes.Scan3dFocalLength.value == pytest.approx(nodes.FocalLengthFactor.value * size[0])
        return nodes.ComponentIDValue.value, nodes.ComponentEnable.value, nodes.PixelFormat.symbolics, size, centre

    assert row("Intensity") == (1, True, ("Mono8", "YCbCr411_8"), (1280, 960), (640, 480))
    assert row("IntensityCombined") == (0xFF01, False, ("Mono8", "YCbCr411_8"), (1280, 1920), (640, 480))
    assert row("Disparity") == (8, False, ("Coord3D_C16",), (640, 480), (320, 240))
    nodes.DepthQuality.value = "Low"
    assert row("Confidence") == (6, False, ("Confidence8",), (214, 160), (107, 80))
    assert row("Error") == (0xFF02, False, ("Error8",), (214, 160), (107, 80))


@pytest.mark.parametrize(
    ("model", "baseline_m", "payload_size"),
    [("160m", 0.16, 2_457_600), ("160c", 0.16, 3_686_400), ("65m", 0.065, 2_457_600), ("65c", 0.065, 3_686_400)],
)
def test_models_differ_in_baseline_and_colour(model, baseline_m, payload_size):
    sensor = make_sensor(model)
    nodes = reference_node_map(sensor.device)
    assert nodes.DeviceModelName.value == f"rc_visard {model}"
    assert 0 < nodes.PayloadSize.value - payload_size < CHUNK_BYTES
    assert nodes.Baseline.value == pytest.approx(baseline_m)
    assert ("YCbCr411_8" in nodes.PixelFormat.symbolics) == (b"BalanceRatio" in sensor.device.xml) == ("c" in model)


def test_a_multi_part_buffer_has_room_for_all_components_at_full_quality(nodes):
    nodes.GevSCCFGMultiPart.value = True
    assert 0 < nodes.PayloadSize.value - 10_444_800 < CHUNK_BYTES


def test_single_images_offer_intensity_alone(tmp_path):
    cv2.imwrite(str(tmp_path / "one.png"), np.zeros((30, 50), np.uint8))
    sensor = make_sensor(source=str(tmp_path))
    nodes = reference_node_map(sensor.device)
    assert nodes.ComponentSelector.symbolics == ("Intensity",)
    assert (nodes.WidthMax.value, nodes.HeightMax.value) == (50, 30)
    assert 0 < nodes.PayloadSize.value - 1500 < CHUNK_BYTES
    assert b"DepthQuality" not in sensor.device.xml


def test_features_and_parameters_are_one_value_in_their_own_units(sensor, nodes):
    nodes.ExposureTime.value = 1234.5
    nodes.BalanceRatioSelector.value = "Blue"
    assert nodes.BalanceRatio.value == 2.4
    nodes.BalanceRatio.value = 3
    assert (sensor.camera.exp_value, sensor.camera.wb_ratio_red, sensor.camera.wb_ratio_blue) == (0.0012345, 1.2, 3)
    sensor.camera.set(exp_control="Manual", exp_value=0.017)  # behind the client's back
    assert (nodes.ExposureAuto.value, nodes.ExposureTime.value) == ("Off", 17000)


def test_what_the_drivers_change_while_streaming_is_not_locked(nodes):
    nodes.TLParamsLocked.value = 1
    assert not genapi.is_writable(nodes.GevSCPSPacketSize)
    assert all(map(genapi.is_writable, (nodes.ComponentEnable, nodes.PixelFormat, nodes.DepthQuality, nodes.Gain)))


def values_to_try(feature):
    match feature:
        case genapi.IEnumeration():
            return feature.symbolics
        case genapi.IBoolean():
            return (True, False)
        case genapi.IString():
            return ("sixteen bytes ä!"[1:], "<b>&")
    return (feature.max, feature.min)


@pytest.mark.parametrize("model", MODELS)
def test_every_feature_can_be_read_and_every_writable_one_written_without_a_stale_cache(model):
    sensor = make_sensor(model)
    writer, reader = reference_node_map(sensor.device), reference_node_map(sensor.device)
    features = list(leaves(writer.Root))
    assert {feature.node.name for feature in features} == {node.name for node in sensor.device.nodes}
    attached = {node.name for node in sensor.device.nodes if getattr(node, "location", None) and node.location.port}
    for feature in features:
        name = feature.node.name
        assert feature.node.tooltip
        if isinstance(feature, genapi.ICommand):
            feature.execute()
            assert feature.is_done()
            continue
        if name in attached:
            assert not genapi.is_available(feature)
            continue
        if not genapi.is_readable(feature):  # a key
            feature.value = feature.max
            continue
        before = feature.value
        assert reader.get_node(name).to_string() is not None
        if genapi.is_writable(feature) and name != "GevSCPSFireTestPacket":  # which clears itself
            for value in [*values_to_try(feature), before]:
                feature.value = value
                sensor.device.channel.poll(math.inf)  # as the server would, after a slow command
                assert feature.value == value, name
                assert name.endswith("Selector") or reader.get_node(name).value == value, name


@pytest.fixture(scope="module")
def schema(tool):
    path = "/org/aravis/GenApiSchema_Version_1_1.xsd"
    return etree.XMLSchema(
        etree.fromstring(subprocess.check_output([tool("gresource"), "extract", tool("arv-test-0.8"), path]))
    )


@pytest.mark.parametrize("model", MODELS)
def test_the_xml_is_valid_genapi_1_1(schema, model):
    schema.assertValid(etree.fromstring(make_sensor(model).device.xml))


def test_any_vendor_and_model_name_give_valid_xml_with_a_guid_of_its_own(schema, sensor):
    documents = [etree.fromstring(write_xml(name, name, sensor.device.nodes)) for name in ('<a b="&">', "3Ä", "…")]
    assert all(map(schema.validate, documents))
    assert len({document.get("VersionGuid") for document in documents}) == 3
