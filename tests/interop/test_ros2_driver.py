"""What rc_genicam_driver_ros2 does with a device, step by step: the reference GenApi, with Aravis as its transport."""

from types import SimpleNamespace

import numpy as np
import pytest
from genicam import genapi

from tests.interop.clients import COMPONENTS, DISPARITY, MONO8, YCBCR411_8, component_of, images, pixels
from tests.interop.genapi import attached
from tests.sensor.rig import reference_node_map

# Each becomes a ROS parameter only if it can be read and written while connecting.
PARAMETERS = """AcquisitionFrameRate ExposureAuto ExposureTimeAutoMax RcExposureAutoAverageMax RcExposureAutoAverageMin
ExposureRegionWidth ExposureRegionHeight ExposureRegionOffsetX ExposureRegionOffsetY ExposureTime Gain Gamma
TriggerSource TriggerDelay TriggerMode BalanceWhiteAuto BalanceRatio DepthAcquisitionMode DepthQuality DepthStaticScene
DepthDoubleShot DepthSeg DepthSmooth DepthFill DepthMinConf DepthMinDepth DepthMaxDepth DepthMaxDepthErr
DepthExposureAdaptTimeout PtpEnable LineSource"""


class Driver:
    def __init__(self, camera):
        self.camera, self._device = camera, SimpleNamespace(xml=camera.xml, registers=camera)
        self.nodes = reference_node_map(self._device)

    def set(self, **values):
        for name, value in values.items():
            self.nodes.get_node(name).value = value

    def connect(self):
        nodes = self.nodes
        assert nodes.RcSystemReady.value
        assert nodes.DeviceModelName.value.startswith("rc_visard")
        assert [int(piece) for piece in nodes.DeviceVersion.value.split(".")[:3]] >= [20, 4, 0]
        assert (nodes.DeviceUserID.value, nodes.GevCurrentIPAddress.to_string()) == ("rc_visard", "10.77.0.2")
        assert nodes.GevMACAddress.to_string().count(":") == 5
        assert nodes.LineSource.get_access_mode() == genapi.EAccessMode.RW  # before any selector is set
        self.set(ComponentSelector="Intensity")
        assert "YCbCr411_8" in nodes.PixelFormat.symbolics
        assert {nodes.get_node(name).get_access_mode() for name in PARAMETERS.split()} == {genapi.EAccessMode.RW}

    def configure(self):
        """It starts streaming with nothing enabled."""
        self.set(AcquisitionAlternateFilter="Off", AcquisitionMultiPartMode="SingleComponent", ChunkModeActive=True)
        self.subscribe("Mono8")
        self.set(TLParamsLocked=1)
        self.camera.start()

    def subscribe(self, pixel_format, *wanted):
        for component in COMPONENTS:
            self.set(ComponentSelector=component, ComponentEnable=component in wanted)
        for component in ("Intensity", "IntensityCombined"):
            self.set(ComponentSelector=component, PixelFormat=pixel_format)

    def publish(self, condition):
        """Reads the chunks of every buffer, and returns the first image and values that meet the condition."""
        for image in images(self.camera):
            with attached(self.nodes, image.data) as nodes:
                self.set(ChunkLineSelector="Out1", ChunkComponentSelector=component_of(image))
                names = ("LineSource", "LineStatusAll", "ExposureTime", "Gain", "RcNoise", "RcBrightness")
                names += ("Scan3dFocalLength", "Scan3dPrincipalPointU", "Scan3dBaseline", "Scan3dCoordinateScale")
                chunks = SimpleNamespace(**{name: nodes.get_node(f"Chunk{name}").value for name in names})
            if condition(image, chunks):
                return image, chunks
        return None


def test_the_driver_connects_configures_and_reconfigures_while_streaming(aravis):
    driver = Driver(aravis("--model", "160c", "--source", "wall", "--size", "480x360"))
    nodes = driver.nodes
    driver.connect()
    driver.configure()
    modes = [(line, driver.set(LineSelector=line), nodes.LineMode.value)[::2] for line in nodes.LineSelector.symbolics]
    assert modes == [("Out1", "Output"), ("Out2", "Output"), ("In1", "Input"), ("In2", "Input")]

    driver.subscribe("Mono8", "Intensity")
    image, chunks = driver.publish(lambda *_: True)
    assert (image.pixel_format, image.width, chunks.LineSource, chunks.Scan3dPrincipalPointU) == (
        MONO8,
        480,
        "Low",
        240,
    )

    driver.subscribe("YCbCr411_8", "IntensityCombined")
    driver.publish(lambda image, chunks: image.pixel_format == YCBCR411_8 and abs(chunks.RcBrightness - 0.75) < 0.03)
    driver.set(ExposureAuto="Off")
    assert nodes.ExposureTime.value == 7000  # where automatic exposure had left it, with some gain
    assert nodes.Gain.value > 0
    driver.set(ExposureTime=4000, Gain=0)
    driver.publish(lambda _, chunks: (chunks.ExposureTime, chunks.Gain) == (4000, 0))

    driver.set(DepthAcquisitionMode="SingleFrameOut1", DepthQuality="Full")
    driver.subscribe("Mono8", "Intensity", "Disparity", "Confidence", "Error")
    nodes.DepthAcquisitionTrigger.execute()
    depth, chunks = driver.publish(lambda image, _: image.pixel_format == DISPARITY)
    assert (depth.width, chunks.LineSource, chunks.LineStatusAll) == (480, "ExposureAlternateActive", 1)
    disparity_px = np.median(pixels(depth)) * chunks.Scan3dCoordinateScale
    assert chunks.Scan3dFocalLength * chunks.Scan3dBaseline / disparity_px == pytest.approx(1.5, rel=0.01)
    driver.set(LineSelector="Out1")
    assert nodes.LineSource.value == "Low"

    driver.set(DepthAcquisitionMode="Continuous", DepthQuality="Low", LineSource="ExposureAlternateActive")
    driver.publish(lambda image, chunks: (image.pixel_format, image.width, chunks.LineStatusAll) == (DISPARITY, 80, 1))
    driver.publish(lambda image, chunks: (image.pixel_format, chunks.LineStatusAll) == (MONO8, 0))
