"""Three third-party clients behind one interface: get, set, start, stop and receive."""

from contextlib import ExitStack

import numpy as np

from tests.interop.genapi import attached, parser_for
from tools.aravis import AravisCamera, Received

MONO8, YCBCR411_8 = 0x01080001, 0x020C005A
DISPARITY, CONFIDENCE, ERROR = 0x011000B8, 0x010800C6, 0x81080001
COMPONENTS = ("Intensity", "IntensityCombined", "Disparity", "Confidence", "Error")
PATIENCE_S = 30
MAX_IMAGES = 1500
"""How many images a test looks through for the one it waits for."""


class Viva(ExitStack):
    def __init__(self, address, **stream_options):
        import viva_genicam

        super().__init__()
        self._options = stream_options
        found = (info for _ in range(20) for info in viva_genicam.discover(timeout_ms=300) if info.ip == address)
        self.camera = self.enter_context(viva_genicam.connect_gige(next(found)))
        self._streaming = self.enter_context(ExitStack())
        self.get, self.execute, self.stop = self.camera.get, self.camera.execute, self._streaming.close

    def set(self, name, value):
        self.camera.set(name, str(value).lower() if isinstance(value, bool) else str(value))

    def start(self):
        self._stream = self._streaming.enter_context(self.camera.stream(**self._options))

    def receive(self):
        frame = self._stream.next_frame(PATIENCE_S * 1000)
        self._last, size = frame, (frame.width, frame.height)
        return Received(frame.pixel_format_code, *size, frame.ts_dev, frame.block_id, frame.payload())

    def chunk(self, _, name):
        """Of the last image."""
        return self.camera.chunk_features(self._last)[name]


class Aravis(AravisCamera):
    def chunk(self, image, name):
        with attached(parser_for("160m", "pattern"), image.data) as nodes:
            return nodes.get_node(name).value


def enable(client, *wanted):
    for component in COMPONENTS:
        client.set("ComponentSelector", component)
        client.set("ComponentEnable", component in wanted)


def component_of(image):
    """As the ROS drivers tell: by format, and by shape."""
    names = {DISPARITY: "Disparity", CONFIDENCE: "Confidence", ERROR: "Error"}
    return names.get(image.pixel_format) or ("IntensityCombined" if image.height > image.width else "Intensity")


def images(client):
    """Complete images. A busy machine may cost a client some; the benchmark counts those, tests do not."""
    yield from filter(None, (client.receive() for _ in range(MAX_IMAGES)))
    raise AssertionError(f"the awaited image was not among {MAX_IMAGES}")


def pixels(image):
    data = np.frombuffer(image.data, "<u2" if image.pixel_format == DISPARITY else np.uint8)
    if image.pixel_format == YCBCR411_8:
        return data[: image.width * image.height * 3 // 2].reshape(image.height, image.width // 4, 6)
    return data[: image.width * image.height].reshape(image.height, image.width)


def one_exposure(client, *wanted):
    """The pixels of the wanted components, all with one timestamp."""
    by_timestamp = {}
    for image in images(client):
        group = by_timestamp.setdefault(image.timestamp_ns, {})
        group[component_of(image)] = pixels(image)
        if group.keys() >= set(wanted):
            return group
    return None


def wait_for(client, condition):
    return next(image for image in images(client) if condition(image))
