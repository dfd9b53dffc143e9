"""Third-party clients get the very pixels that a user gave to a camera in Python."""

from contextlib import ExitStack, closing

import numpy as np
import pytest
from genicam import genapi
from lxml import etree

from gvsp_server import Command, DisparityCamera, DisparityFrame, Feature, ImageCamera
from gvsp_server.api.camera_network import CameraNetwork
from tests.api.frames import noise, numbered
from tests.interop.clients import PATIENCE_S, Aravis, Viva, images
from tests.sensor.rig import reference_node_map
from tests.sensor.test_features import schema  # noqa: F401
from tests.waiting import wait_until
from tools.gentl import Harvesters, gentl_producers

KINDS = {  # with the codes of the pixel format naming convention
    "Mono8": (0x01080001, noise(61, 83)),
    "Mono12": (0x01100005, noise(60, 80, dtype=np.uint16, below=4096)),
    "Mono16": (0x01100007, noise(60, 80, dtype=np.uint16)),
    "RGB8": (0x02180014, noise(60, 80, 3)),
    "BGR8": (0x02180015, noise(60, 80, 3, seed=1)),
}
SIXTEENTHS = noise(60, 80, dtype=np.uint16)
STEREO = DisparityFrame(SIXTEENTHS / 16, intensity=noise(120, 160), confidence=noise(60, 80, seed=2))
STEREO_PARTS = {"Disparity": (0x011000B8, SIXTEENTHS), "Intensity": (0x01080001, STEREO.intensity)}
STEREO_PARTS["Confidence"] = (0x010800C6, STEREO.confidence)


@pytest.fixture(scope="module")
def network(private_network):
    with closing(CameraNetwork(private_network, worker=0)) as network:
        yield network


@pytest.fixture(params=[Aravis, Viva, Harvesters])
def connect(request, network, tool):
    """Runs a camera behind a veth, and gives the client that is connected to it."""
    tool("arv-tool-0.8")
    if request.param is Harvesters and not gentl_producers():
        pytest.skip("GENICAM_GENTL64_PATH names no GenTL producer")
    with ExitStack() as stack:

        def connect(kind, frames, **options):
            own_process = None if request.param is Harvesters else False  # which is quicker, where it works
            camera = stack.enter_context(network.connected(kind(frames, own_process=own_process, **options)))
            return stack.enter_context(request.param(camera.address))

        yield connect


def is_exactly(image, code, array):
    described = (image.pixel_format, image.height, image.width) == (code, *array.shape[:2])
    return described and image.data[: array.nbytes] == array.tobytes()


@pytest.mark.parametrize("name", KINDS)
def test_each_kind_of_image_arrives_exactly(connect, name):
    code, array = KINDS[name]
    client = connect(ImageCamera, array, pixel_format=name)
    assert (client.get("PixelFormat"), int(client.get("PayloadSize"))) == (name, array.nbytes)
    client.start()
    assert is_exactly(next(images(client)), code, array)


def test_a_region_arrives_exactly(connect):
    code, array = KINDS["Mono16"]
    client = connect(ImageCamera, array)
    for name, value in {"Width": 24, "Height": 10, "OffsetX": 56, "OffsetY": 3}.items():
        client.set(name, value)
    client.start()
    assert is_exactly(next(images(client)), code, array[3:13, 56:])


def test_each_component_of_a_disparity_frame_arrives_exactly(connect):
    client = connect(DisparityCamera, STEREO, focal_px=70, baseline_m=0.25)
    assert [float(client.get(f"Scan3d{n}")) for n in ("FocalLength", "Baseline", "CoordinateScale")] == [
        70,
        0.25,
        1 / 16,
    ]
    for wanted, (code, array) in STEREO_PARTS.items():
        for component in STEREO_PARTS:
            client.set("ComponentSelector", component)
            client.set("ComponentEnable", component == wanted)
        client.start()
        assert is_exactly(next(images(client)), code, array)
        client.stop()


def test_clients_use_each_kind_of_own_feature(connect):
    seen = []
    written = {"Count": -(2**40), "Speed": 0.25, "IsLit": True, "Label": "a <b> & c", "Mode": "Fast"}
    features = [
        Feature("Count", 0, on_change=seen.append),
        Feature("Speed", 1.0, range=(0, 2), unit="m/s", on_change=seen.append),
        Feature("IsLit", False, on_change=seen.append),
        Feature("Label", "", on_change=seen.append, doc="<b>Text</b> & more"),
        Feature("Mode", "Slow", choices=["Slow", "Fast"], on_change=seen.append),
        Command("Rewind", lambda: seen.append("rewound")),
        heat := Feature("Heat", 0.0, read_only=True),
    ]
    client = connect(ImageCamera, noise(), features=features)
    for name, value in written.items():
        client.set(name, value)
    client.execute("Rewind")
    heat.value = 36.5
    assert float(client.get("Heat")) == 36.5
    wait_until(lambda: "rewound" in seen)
    assert seen == [*written.values(), "rewound"]


def test_aravis_takes_a_queue_one_single_frame_at_a_time_on_loopback(gvsp_start, private_network, tool):
    tool("arv-tool-0.8")
    camera = gvsp_start(ImageCamera(numbered(0), queued=True))
    for number in (1, 2):
        camera.push(numbered(number))
    with Aravis(camera.address, packet_socket=False) as client:
        client.set("AcquisitionMode", "SingleFrame")
        for number in range(3):
            client.start()
            assert client.receive(PATIENCE_S).data == numbered(number).tobytes()
            client.stop()


def test_the_xml_is_valid_and_the_reference_genapi_reads_every_feature(gvsp_start, private_network, schema):  # noqa: F811
    own = [Feature("Count", 0), Feature("Speed", 1.0), Feature("Label", "ü")]
    for camera in (ImageCamera(noise(), features=own), DisparityCamera(STEREO, focal_px=70, baseline_m=1)):
        device = gvsp_start(camera)._engine._device()
        schema.assertValid(etree.fromstring(device.xml))
        nodes = reference_node_map(device)
        values = {n.node.name: n.value for n in nodes.nodes if genapi.is_readable(n) and hasattr(n, "value")}
        assert (values["Width"], values.get("Label")) in ((64, "ü"), (80, None))
