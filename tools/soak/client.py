"""A third party's client that streams everything and keeps changing settings, until it is killed.

`python -m tools.soak.client aravis|harvesters ADDRESS EVENT_PORT SEED` prints a line once each kind of image has come.
"""

import signal
import sys
import time
from contextlib import suppress
from ipaddress import IPv4Address
from random import Random
from typing import Any

from gvsp_server.protocol.pixels import PixelFormat
from gvsp_server.testbench.lab.wiring import HOST
from tools.aravis import AravisCamera

COMPONENTS = ("Intensity", "IntensityCombined", "Disparity", "Confidence", "Error")
_FORMATS = {PixelFormat.Mono8, PixelFormat.Coord3D_C16, PixelFormat.Confidence8, PixelFormat.Error8}
_USUAL = {
    "DepthQuality": "High",
    "DepthStaticScene": False,
    "DepthDoubleShot": False,
    "DepthDispRange": 256,
    "AcquisitionFrameRate": 25,
    "ExposureAuto": "Continuous",
    "ChunkModeActive": True,
    "EventSelector": "ExposureEnd",
    "EventNotification": "On",
}
_CHANGES = {
    "DepthQuality": ("Low", "Medium", "High", "High", "Full"),
    "DepthStaticScene": (False, False, True),
    "DepthDoubleShot": (False, True),
    "DepthDispRange": (64, 200, 256),
    "DepthFill": range(5),
    "DepthMedian": range(1, 6),
    "AcquisitionFrameRate": (10, 25, 25),
    "Gamma": (1, 0.7),
}
_CHANGE_EVERY_S = 1.0


def main(kind: str, address: str, event_port: str, seed: str) -> None:
    random = Random(seed)
    client = _connect(kind, address, random)
    for component in COMPONENTS:
        client.set("ComponentSelector", component)
        client.set("ComponentEnable", True)
    client.set("GevMCDA", int(IPv4Address(HOST.ip)) if kind == "aravis" else HOST.ip)
    for name, value in {"GevMCPHostPort": event_port, **_USUAL}.items():
        client.set(name, value)
    client.start()
    missing = set(_FORMATS)
    while missing:
        if image := client.receive():
            missing.discard(image.pixel_format)
    print("every kind of image has come", flush=True)
    with suppress(Exception):  # the device's faults hit it; what counts is that the device outlives it
        while True:
            _change(client, random)
            until_s = time.monotonic() + _CHANGE_EVERY_S
            while time.monotonic() < until_s:
                client.receive()
    signal.pause()


def _connect(kind: str, address: str, random: Random) -> Any:
    if kind == "aravis":
        return AravisCamera(address, packet_socket=random.random() < 0.5)
    from tools.gentl import Harvesters

    return Harvesters(address)


def _change(client: Any, random: Random) -> None:
    client.stop()
    name = random.choice(list(_CHANGES))
    client.set(name, random.choice(_CHANGES[name]))
    client.set("GevSCPSPacketSize", random.choice((1500, 4000, 8000)))
    client.start()


if __name__ == "__main__":
    main(*sys.argv[1:])
