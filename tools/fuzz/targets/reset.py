"""The reset packet: only the exact bytes for this device may reset it, and only once."""

from collections.abc import Iterator

from gvsp_server.protocol.reset import ResetFunction, ResetRequest
from gvsp_server.sensor.system.reset import ResetWindow

COVERS = ("gvsp_server.protocol.reset", "gvsp_server.sensor.system.reset:ResetWindow")
_MAC = "02:11:22:33:44:55"
_PREFIX = b"\xff" * 6 + bytes.fromhex(_MAC.replace(":", "")) * 16 + b"\xee" * 3


def seeds() -> Iterator[bytes]:
    return (ResetRequest(mac, function).build() for mac in (_MAC, "02:00:00:00:00:01") for function in ResetFunction)


def run(data: bytes) -> None:
    window = ResetWindow(_MAC, ends_s=1.0)
    fitting = (function for function in ResetFunction if data.startswith(_PREFIX + bytes([function])))
    assert window.receive(data, 0.0) == next(fitting, None)
    assert window.receive(data, 0.5) is None
