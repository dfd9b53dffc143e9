"""A capture of the GigE Vision link: started on request, bounded, and kept for download until the next."""

import threading
from typing import Any

from flask import Response, send_file
from werkzeug.exceptions import Conflict, NotFound

from gvsp_server.gige.capture import MAX_BYTES, MAX_SECONDS, Capture, Ending
from gvsp_server.web.bodies import json_object
from gvsp_server.web.routes import Call, Routes
from gvsp_server.web.schemas import BOOLEAN, INTEGER, NUMBER, closed_record, one_of
from gvsp_server.web.sim.validation import validated, within

ROUTES = Routes("sim")

_PCAP = "application/vnd.tcpdump.pcap"
_NONE, _RECORDING = "none", "recording"
_SETTINGS: dict[str, Any] = {
    "seconds": within((0.1, MAX_SECONDS), NUMBER) | {"default": 10.0},
    "with_stream": BOOLEAN | {"default": True, "description": "If false, only commands and acknowledges."},
}
_WANTED = closed_record(optional=_SETTINGS)
_STATE = closed_record(
    state=one_of(_NONE, _RECORDING, *Ending),
    max_bytes=INTEGER,
    optional=_SETTINGS | {"duration_s": NUMBER, "bytes": INTEGER},
)
_changing = threading.RLock()


@ROUTES.add("GET", "/capture", response=_STATE)
def get_capture(call: Call) -> Any:
    """Tells whether a capture is being recorded, or why the last one ended."""
    with _changing:
        if not (capture := call.system.hardware.link.capture):
            return {"state": _NONE, "max_bytes": MAX_BYTES}
        return {
            "state": capture.ending or _RECORDING,
            "max_bytes": MAX_BYTES,
            "seconds": capture.seconds,
            "with_stream": capture.with_stream,
            "duration_s": capture.duration_s,
            "bytes": capture.path.stat().st_size if capture.path.exists() else 0,
        }


@ROUTES.add("POST", "/capture", response=_STATE, body=_WANTED, refusals={409: "One is being recorded."})
def start_capture(call: Call) -> Any:
    """Records the link for some seconds, or until the capture is full. The last capture is discarded."""
    link, given = call.system.hardware.link, validated(json_object(), _WANTED, "capture")
    with _changing:
        if (last := link.capture) and not last.ending:
            raise Conflict("a capture is being recorded; stop that first")
        link.capture = Capture(given["seconds"], with_stream=given["with_stream"])
        if last:
            last.discard()
        return get_capture(call)


@ROUTES.add("POST", "/capture/stop", response=_STATE)
def stop_capture(call: Call) -> Any:
    """Ends the recording before its time."""
    if capture := call.system.hardware.link.capture:
        capture.stop()
    return get_capture(call)


@ROUTES.add("GET", "/capture/file", other_types=(_PCAP,), refusals={409: "It is still being recorded."})
def download_capture(call: Call) -> Response:
    """Gives the last capture as a pcap file."""
    with _changing:
        capture = call.system.hardware.link.capture
        if not (capture and capture.path.exists()):
            raise NotFound("there is no capture; POST /api/sim/capture records one")
        if not capture.ending:
            raise Conflict("the capture is still being recorded; wait, or POST /api/sim/capture/stop")
        return send_file(capture.path, _PCAP, as_attachment=True, conditional=False, etag=False)
