"""A sensor without sockets, and the reference GenApi on its registers."""

import queue

import numpy as np
from genicam import genapi

from gvsp_server.sensor.frames import View
from gvsp_server.sensor.licence import Licence
from gvsp_server.sensor.models import MODELS
from gvsp_server.sensor.sensor import Hardware, Sensor, head_of, identity_of
from gvsp_server.sources.source import RawPair, Source
from gvsp_server.sources.spec import open_source
from gvsp_server.vision.calibration import StereoCalibration
from gvsp_server.vision.images import Size
from tests.gige.wire import INTERFACE

PATIENCE_S = 30


def make_sensor(model="160m", source="room", licence=None, **options):
    kind = MODELS[model]
    source = open_source(source, head_of(kind)) if isinstance(source, str) else source
    return Sensor(Hardware(kind, source, identity_of(kind), INTERFACE, **options), licence or Licence())


class Light(Source):
    """An ideal imager: `left` and `right` are the grey levels at 5 ms, 0 dB and colour ratios of 1.

    Its projector adds `projector` times as much light again.
    """

    description = "light"
    is_exposed = False

    def __init__(self, left, right=None, *, projector=0.0):
        self.projector = projector
        self.left, self.right = left, left if right is None else right
        self.calibration = StereoCalibration.ideal(Size(left.shape[1], left.shape[0]), 0.16)
        self.captures = 0

    def capture(self, time_s, exposure, *, with_right):
        self.captures += 1
        factor = (
            exposure.time_s / 0.005 * 10 ** (exposure.gain_db / 20) * (1 + self.projector * exposure.projector_share)
        )
        if self.left.ndim == 3:
            factor = factor * np.array([exposure.red_ratio, 1, exposure.blue_ratio])
        left, right = (np.clip(view * factor, 0, 255).round().astype(np.uint8) for view in (self.left, self.right))
        return RawPair(left, right if with_right else None)


class Viewer:
    """Consumes frames or depth. `next` gives one that was begun after the call."""

    def __init__(self):
        self._items = queue.SimpleQueue()
        self.take_frame = self.take_depth = self._items.put

    def wanted_view(self):
        return View.BOTH

    def wants_depth(self):
        return True

    def is_empty(self):
        return self._items.empty()

    def take(self):
        return self._items.get(timeout=PATIENCE_S)

    def next(self, skip=2):
        for _ in range(self._items.qsize() + skip):
            self.take()
        return self.take()


class _Port(genapi.AbstractPort):
    def __init__(self, registers):
        super().__init__()
        self._registers = registers

    def is_open(self):
        return True

    def get_access_mode(self):
        return genapi.EAccessMode.RW

    def read(self, address, size):
        return self._registers.read(address, size)

    def write(self, address, value):
        self._registers.write(address, bytes(value))


def reference_node_map(device):
    """`device` has `xml`, and `registers` with `read` and `write`."""
    nodes, port = genapi.NodeMap(), _Port(device.registers)
    nodes.load_xml_from_string(device.xml.decode())
    nodes.connect(port, "Device")
    device.kept_alive = [*getattr(device, "kept_alive", []), port]
    return nodes
