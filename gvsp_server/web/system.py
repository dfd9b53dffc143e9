"""/system: what the device is, its network and its clock."""

from dataclasses import fields, replace
from datetime import UTC, datetime
from math import ceil
from typing import Any

from werkzeug.exceptions import BadRequest, Forbidden

from gvsp_server.gige.addressing import NetworkSettings
from gvsp_server.gige.clock import LATEST_START_NS
from gvsp_server.gige.interface import NO_ADDRESS
from gvsp_server.gige.registers import RefusedError
from gvsp_server.sensor.system.mdns import host_name
from gvsp_server.sensor.system.state import from_document, to_document
from gvsp_server.web.bodies import json_object, query_value
from gvsp_server.web.dns_ntp import DNS, NTP, get_dns, get_ntp
from gvsp_server.web.maintenance import FIRMWARE, get_firmware
from gvsp_server.web.routes import Call, Routes
from gvsp_server.web.schemas import BOOLEAN, INTEGER, NUMBER, STRING, closed_record, one_of, record
from gvsp_server.web.ui_lock import UI_LOCK, get_ui_lock

ROUTES = Routes("system")
_TIME_FORMAT = "%Y-%m-%d %H:%M:%S"
_METHODS = {"DHCP": "DHCP", "PersistentIP": "PersistentIP", "ForceIP": "TemporaryIP"}
_SETTING_TYPES: dict[str, Any] = {f.name: BOOLEAN if f.type is bool else STRING for f in fields(NetworkSettings)}
_SETTINGS = record(**_SETTING_TYPES)
_NETWORK = record(
    current_method=one_of(*_METHODS.values()),
    ip_address=STRING,
    subnet_mask=STRING,
    default_gateway=STRING,
    settings=_SETTINGS,
)
_SYSTEM = record(
    firmware=FIRMWARE,
    hostname=STRING,
    link_speed=INTEGER,
    mac=STRING,
    ntp_status=record(accuracy=STRING, synchronized=BOOLEAN),
    ptp_status=record(master_ip=STRING, offset=NUMBER, offset_dev=NUMBER, offset_mean=NUMBER, state=STRING),
    ready=BOOLEAN,
    serial=STRING,
    time=NUMBER,
    uptime=NUMBER,
    optional={"network": _NETWORK, "ntp": NTP, "dns": DNS, "ui_lock": UI_LOCK},
)


@ROUTES.add("GET", "/system", response=_SYSTEM)
def get_system(call: Call) -> Any:
    """Describes the device."""
    sensor = call.system.sensor
    device, ptp, ntp = sensor.device, sensor.device.ptp.data_set, call.system.ntp.synchronisation
    described = {
        "firmware": get_firmware(call),
        "hostname": host_name(device.identity.serial),
        "link_speed": device.link_speed_mbit,
        "mac": device.identity.mac.upper(),
        "ntp_status": {"accuracy": f"{ceil(ntp.accuracy_ns / 1e6)} ms" if ntp else "", "synchronized": bool(ntp)},
        "ptp_status": {
            "master_ip": ptp.master_ip,
            "offset": ptp.offset_ns / 1e9,
            "offset_dev": ptp.offset_deviation_ns / 1e9,
            "offset_mean": ptp.offset_mean_ns / 1e9,
            "state": ptp.state.name if device.ptp.is_enabled else "off",
        },
        "ready": sensor.is_ready,
        "serial": device.identity.serial,
        "time": device.clock.now_ns() / 1e9,
        "uptime": call.system.uptime_s,
    }
    if call.version == 1:  # a client of 2018 may refuse fields that it does not know
        return described
    return described | get_ntp(call) | get_dns(call) | {"network": get_network(call), "ui_lock": get_ui_lock(call)}


@ROUTES.add("GET", "/system/network", response=_NETWORK)
def get_network(call: Call) -> Any:
    """Gives the address, where it comes from, and the settings."""
    addressing = call.system.sensor.device.addressing
    interface = addressing.interface
    return {
        "current_method": _METHODS[addressing.method],
        "ip_address": str(interface.address.ip),
        "subnet_mask": str(interface.address.netmask),
        "default_gateway": "" if interface.gateway == NO_ADDRESS else str(interface.gateway),
        "settings": get_network_settings(call),
    }


@ROUTES.add("GET", "/system/network/settings", response=_SETTINGS)
def get_network_settings(call: Call) -> Any:
    """Gives the network settings."""
    settings = to_document(call.system.sensor.device.addressing.settings)
    return {name: "" if value == str(NO_ADDRESS) else value for name, value in settings.items()}


@ROUTES.add(
    "PUT",
    "/system/network/settings",
    response=_SETTINGS,
    body=closed_record(optional=_SETTING_TYPES),
    refusals={403: "A GigE Vision client has control."},
)
def put_network_settings(call: Call) -> Any:
    """Changes and saves the network settings. They count from the next reboot."""
    device, given = call.system.sensor.device, json_object()
    if device.control.primary:
        raise Forbidden(f"the GigE Vision client {device.control.primary} has control; close it first")
    for name in given.keys() - _SETTING_TYPES.keys():
        raise BadRequest(f"there is no setting {name!r}; there are {', '.join(_SETTING_TYPES)}")
    try:
        settings = from_document(device.addressing.settings, given)
        if settings.persistent_ip_enabled:
            device.addressing.persistent_interface(settings)
    except (ValueError, RefusedError) as error:
        raise BadRequest(str(error)) from error
    call.system.folder.update(lambda state: replace(state, network=settings))
    device.addressing.settings = settings
    return get_network_settings(call)


@ROUTES.add("GET", "/system/time", response=record(utc=STRING))
def get_time(call: Call) -> Any:
    """Reads the device's clock."""
    now = datetime.fromtimestamp(call.system.sensor.device.clock.now_ns() // 10**9, UTC)
    return {"utc": now.strftime(_TIME_FORMAT)}


@ROUTES.add(
    "PUT",
    "/system/time",
    response=record(utc=STRING),
    query={"utc": STRING | {"example": "2026-01-31 12:00:00"}},
    refusals={403: "NTP or PTP sets the clock."},
)
def put_time(call: Call) -> Any:
    """Sets the device's clock, which stamps the images, until the next reboot. The host's is left alone."""
    clock, text = call.system.sensor.device.clock, query_value("utc", str, "")
    try:
        reading_ns = int(datetime.strptime(text, _TIME_FORMAT).replace(tzinfo=UTC).timestamp()) * 10**9
    except ValueError:
        raise BadRequest(f"utc must be a time such as 2026-01-31 12:00:00, not {text!r}") from None
    if not 0 <= reading_ns <= LATEST_START_NS:
        raise BadRequest(f"the clock runs from 1970 to 2116, so it cannot be set to {text}")
    if clock.is_disciplined:
        raise Forbidden("the clock follows a PTP master; clear PtpEnable to set it")
    if ntp := call.system.ntp.synchronisation:
        raise Forbidden(f"the clock follows the NTP server {ntp.server}; remove that to set it")
    clock.set(reading_ns)
    return get_time(call)
