"""/system/dns and /system/ntp."""

from dataclasses import replace
from typing import Any

from werkzeug.exceptions import BadRequest

from gvsp_server.sensor.system.servers import MAX_SERVERS
from gvsp_server.web.bodies import json_object
from gvsp_server.web.routes import Call, Routes
from gvsp_server.web.schemas import BOOLEAN, NUMBER, STRING, array_of, record

ROUTES = Routes("system")
_LIST = array_of(STRING) | {"maxItems": MAX_SERVERS}
DNS = record(dns_servers=_LIST, manual_dns_servers=_LIST)
NTP = record(enabled=BOOLEAN, synchronized=BOOLEAN, offset=NUMBER, selected_ntp_servers=_LIST, manual_ntp_servers=_LIST)


@ROUTES.add("GET", "/system/dns", response=record(dns=DNS))
def get_dns(call: Call) -> Any:
    """Gives the DNS servers."""
    return {"dns": dict.fromkeys(("dns_servers", "manual_dns_servers"), call.system.folder.state.servers.dns)}


@ROUTES.add("PUT", "/system/dns", response=record(dns=DNS), body=record(manual_dns_servers=_LIST))
def put_dns(call: Call) -> Any:
    """Saves the DNS servers. They are only reported: names are looked up by the host."""
    _save(call, "dns")
    return get_dns(call)


@ROUTES.add("GET", "/system/ntp", response=record(ntp=NTP))
def get_ntp(call: Call) -> Any:
    """Gives the NTP servers, the one that the clock follows, and how many seconds ahead of it the clock last was."""
    system = call.system
    servers, last = system.folder.state.servers.ntp, system.ntp.synchronisation
    status = {
        "enabled": bool(servers) and not system.sensor.device.clock.is_disciplined,
        "synchronized": last is not None,
        "offset": last.offset_ns / 1e9 if last else 0.0,
        "selected_ntp_servers": [last.server] if last else [],
    }
    return {"ntp": status | {"manual_ntp_servers": servers}}


@ROUTES.add("PUT", "/system/ntp", response=record(ntp=NTP), body=record(manual_ntp_servers=_LIST))
def put_ntp(call: Call) -> Any:
    """Saves the NTP servers, and has the device's clock follow them at once. An empty list ends that."""
    _save(call, "ntp")
    call.system.follow_ntp_servers()
    return get_ntp(call)


def _save(call: Call, kind: str) -> None:
    key = f"manual_{kind}_servers"
    if not isinstance(given := json_object().get(key), list):
        raise BadRequest(f"the body must have a list {key}")
    try:
        call.system.folder.update(lambda state: replace(state, servers=replace(state.servers, **{kind: given})))
    except ValueError as error:
        raise BadRequest(str(error)) from error
