"""The switch for PTP, which the rc_visard has only in GenICam."""

from typing import Any

from werkzeug.exceptions import BadRequest, Conflict

from gvsp_server.web.bodies import json_object
from gvsp_server.web.parameters import require_unlocked
from gvsp_server.web.routes import Call, Routes
from gvsp_server.web.schemas import BOOLEAN, record

ROUTES = Routes("gui")
_SWITCH = record(is_enabled=BOOLEAN)
_REFUSALS = {403: "A GigE Vision client has locked the parameters.", 409: "The device is starting."}


@ROUTES.add("PUT", "/ptp", response=_SWITCH, body=_SWITCH, refusals=_REFUSALS)
def switch_ptp(call: Call) -> Any:
    """Sets PtpEnable."""
    sensor, is_enabled = call.system.sensor, json_object().get("is_enabled")
    if not isinstance(is_enabled, bool):
        raise BadRequest("is_enabled must be true or false")
    if not sensor.is_ready:
        raise Conflict("the device is starting; try again when it is ready")
    require_unlocked(sensor)
    sensor.device.enable_ptp(is_enabled)
    return {"is_enabled": sensor.device.ptp.is_enabled}
