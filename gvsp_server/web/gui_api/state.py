"""The one poll of a tab: the device, its parameters and the previews that the page shows."""

import time
from typing import Any

from flask import request

from gvsp_server.sensor.frames import View
from gvsp_server.sensor.io_control import OUTPUTS
from gvsp_server.sensor.node import Node
from gvsp_server.sensor.sensor import Sensor
from gvsp_server.web import parameters
from gvsp_server.web.gui_api.pictures import PAINTERS, gallery_of
from gvsp_server.web.gui_api.wizards.loans import loan_of
from gvsp_server.web.routes import Call, Routes, find
from gvsp_server.web.schemas import BOOLEAN, NUMBER, OBJECT, STRING, array_of, map_of, record
from gvsp_server.web.sim.health import describe

ROUTES = Routes("gui")
_STATE = record(
    boot=STRING,
    is_ready=BOOLEAN,
    has_password=BOOLEAN,
    interval_s=NUMBER,
    device=OBJECT,
    client=OBJECT,
    camera=OBJECT,
    ins=OBJECT,
    nodes=map_of(OBJECT),
    previews=map_of(OBJECT),
    failures=array_of(OBJECT),
)
_INTERVAL_S, _SPARING_INTERVAL_S = 0.2, 0.5


@ROUTES.add("GET", "/state", response=_STATE, query={"preview": array_of(STRING)})
def get_state(call: Call) -> Any:
    """Gives what the Web GUI shows, with each preview NAME or NAME:VERSION that is asked for and has changed."""
    sensor = call.system.sensor
    gallery = gallery_of(sensor)
    interval_s = _SPARING_INTERVAL_S if sensor.device.stream.is_streaming else _INTERVAL_S
    previews = {}
    for name, version in dict(wish.partition(":")[::2] for wish in request.args.getlist("preview")).items():
        picture = gallery.picture(find("preview", name, PAINTERS), sensor.previews, interval_s)
        if picture and picture["version"] != version:
            previews[name] = picture
    return {
        "boot": gallery.token,
        "is_ready": sensor.is_ready,
        "interval_s": interval_s,
        "device": _device(sensor) | {"uptime_s": call.system.uptime_s},
        "has_password": bool(call.system.folder.state.ui_lock),
        "client": _client(sensor),
        "camera": _camera(sensor),
        "depth": _depth(sensor),
        "ins": dict(sensor.dynamics.ins.status()),
        "nodes": {name: _node(sensor, node, call.version) for name, node in sensor.nodes.items()},
        "previews": previews,
        "failures": [describe(health) for health in call.system.healths if health.is_failing],
    }


def _device(sensor: Sensor) -> dict[str, Any]:
    identity, loan = sensor.device.identity, loan_of(sensor.source)
    return {
        "name": str(sensor.device.user_name),
        "model": identity.model,
        "serial": identity.serial,
        "version": identity.version,
        "mac": identity.mac.upper(),
        "address": str(sensor.device.interface.address.ip),
        "is_stereo": sensor.source.is_stereo,
        "rig_borrower": loan and loan.borrower,
    }


def _client(sensor: Sensor) -> dict[str, Any]:
    device = sensor.device
    primary, destination = device.control.primary, device.stream.settings.destination
    view, depth = sensor.delivery.wanted_view(), sensor.delivery.wants_depth()
    sent = {"left": view or depth, "right": view is View.BOTH or depth, "depth": depth}
    return {
        "address": primary and str(primary),
        "has_lock": sensor.locked_by is not None,
        "streams_to": str(destination) if device.stream.is_streaming else None,
        "components": [it.name for it in sensor.components.formats if sensor.components.is_enabled(it)],
        "packet_size": device.stream.settings.packet_size,
        "is_triggered": device.acquisition.is_triggered,
        "views": [name for name, is_sent in sent.items() if is_sent],
        "paces_previews": sensor.previews.is_passive,
    }


def _camera(sensor: Sensor) -> dict[str, Any]:
    """Not the node's status, since asking for that runs the camera."""
    geometry, frame, lines = sensor.camera.geometry, sensor.previews.frame, sensor.io.lines()
    return {
        "width": geometry.size.width,
        "height": geometry.size.height,
        "baseline_m": geometry.baseline_m,
        "fps": sensor.previews.frame_rate.hertz(time.monotonic_ns()),
        "exposure_s": frame and frame.exposure.time_s,
        "gain_db": frame and frame.exposure.gain_db,
        "lines": {line: bool(lines.high_share(line)) for line in OUTPUTS},
    }


def _depth(sensor: Sensor) -> dict[str, Any] | None:
    return dict(sensor.matching.status()) if sensor.matching else None


def _node(sensor: Sensor, node: Node, version: int) -> dict[str, Any]:
    values = dict(node.values)
    if "quality" in values:
        values["quality"] = parameters.describe(node, "quality", version)["value"]
    return {"is_licensed": sensor.is_licensed(node), "values": values}
