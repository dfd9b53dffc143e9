"""/system: reboot, firmware, licence and backup (manual, sections 8.3 to 8.6)."""

import logging
import threading
from dataclasses import asdict, fields, replace
from typing import Any, BinaryIO, cast

from flask import request
from werkzeug.exceptions import BadRequest, TooManyRequests

from gvsp_server.sensor import licence
from gvsp_server.sensor.licence import Licence
from gvsp_server.sensor.services import ReturnCode
from gvsp_server.sensor.system.backup import FORMATS, make_backup, restore_backup
from gvsp_server.sensor.system.mender import ArtifactError, read_artifact
from gvsp_server.sensor.system.state import State
from gvsp_server.web.bodies import json_body, query_value, uploaded_file
from gvsp_server.web.guards import one_at_a_time
from gvsp_server.web.parameters import require_unlocked
from gvsp_server.web.routes import Call, Routes
from gvsp_server.web.schemas import BOOLEAN, INTEGER, OBJECT, RETURN_CODE, STRING, array_of, map_of, one_of, record

log = logging.getLogger(__name__)

ROUTES = Routes("maintenance")
_IMAGE = record(image_version=STRING)
FIRMWARE = record(
    active_image=_IMAGE,
    inactive_image=_IMAGE,
    fallback_booted=BOOLEAN,
    next_boot_image=one_of("active_image", "inactive_image"),
)
_checking = threading.Lock()  # an update can take half a minute of a core
_MESSAGE = record(message=STRING)
_SINCE_2018 = ("iocontrol", "stereo_plus")
_LICENCE = record(valid=BOOLEAN, components=map_of(BOOLEAN), optional={"components_constraints": map_of(OBJECT)})
_BACKUP_FLAGS = ("pipelines", "load_carriers", "regions_of_interest", "grippers")
_PIPELINES = map_of(record(nodes=map_of(OBJECT), optional={"hand_eye_calibration": OBJECT}))
_BACKUP = record(
    format=INTEGER | {"enum": list(FORMATS)}, optional={"serial": STRING, "model": STRING, "pipelines": _PIPELINES}
)


@ROUTES.add("PUT", "/system/reboot", response=_MESSAGE, refusals={409: "A stored file is from a later release."})
def reboot(call: Call) -> Any:
    """Reboots: clients are dropped, and parameters that were not saved are lost."""
    call.system.reboot()
    return {"message": "rebooting; GET /system says when the device is ready"}


@ROUTES.add("GET", "/system/rollback", response=FIRMWARE)
@ROUTES.add("GET", "/system/update", response=FIRMWARE)
def get_firmware(call: Call) -> Any:
    """Gives the versions in the two firmware slots, and which boots next."""
    firmware = call.system.folder.state.firmware
    return {
        "active_image": {"image_version": firmware.active},
        "inactive_image": {"image_version": firmware.inactive},
        "fallback_booted": False,  # an image is never run, so none fails to boot
        "next_boot_image": "inactive_image" if firmware.will_switch else "active_image",
    }


@ROUTES.add("POST", "/system/update", response=FIRMWARE, is_upload=True)
def update_firmware(call: Call) -> Any:
    """Checks a Mender artifact, and puts its version into the inactive slot, from which the next boot is."""
    try:
        with one_at_a_time(_checking, TooManyRequests("another update is being checked", retry_after=5)):
            version = read_artifact(cast(BinaryIO, uploaded_file()))
    except ArtifactError as error:
        raise BadRequest(f"no valid Mender artifact: {error}") from error
    call.system.folder.update(lambda s: replace(s, firmware=replace(s.firmware, inactive=version, will_switch=True)))
    log.info("%s has uploaded the firmware %s", request.remote_addr, version)
    return get_firmware(call)


@ROUTES.add("PUT", "/system/rollback", response=FIRMWARE)
def roll_back(call: Call) -> Any:
    """Makes the next boot one from the inactive slot."""

    def switched(state: State) -> State:
        if state.firmware.will_switch:
            raise BadRequest("the next boot is from the inactive slot already")
        return replace(state, firmware=replace(state.firmware, will_switch=True))

    call.system.folder.update(switched)
    return get_firmware(call)


@ROUTES.add("GET", "/system/license", response=_LICENCE)
def get_licence(call: Call) -> Any:
    """Says which components are unlocked."""
    active = call.system.sensor.licence
    names = [field.name for field in fields(active) if call.version > 1 or field.name not in _SINCE_2018]
    described = {"valid": True, "components": {name: getattr(active, name) for name in names}}
    return described | ({"components_constraints": {"image_version": {}}} if call.version > 1 else {})  # any version


@ROUTES.add("POST", "/system/license", response=_MESSAGE, is_upload=True)
def upload_licence(call: Call) -> Any:
    """Installs a licence file such as {"components": {"stereo": false}}. It counts from the next reboot."""
    try:
        uploaded = Licence.parse(uploaded_file().read(licence.MAX_FILE_BYTES + 1))
    except ValueError as error:
        raise BadRequest(str(error)) from error
    call.system.folder.update(lambda state: replace(state, licence=uploaded))
    return {"message": "the licence counts from the next reboot"}


@ROUTES.add("GET", "/system/backup", response=_BACKUP, query=dict.fromkeys(_BACKUP_FLAGS, BOOLEAN | {"default": True}))
def get_backup(call: Call) -> Any:
    """Gives all parameters and the hand-eye calibration. There are no load carriers, regions or grippers to add."""
    flags = {name: query_value(name, bool, True) for name in _BACKUP_FLAGS}
    return make_backup(call.system, with_pipelines=flags["pipelines"])


@ROUTES.add(
    "POST",
    "/system/backup",
    response=record(return_code=RETURN_CODE, warnings=array_of(STRING)),
    body=_BACKUP,
    refusals={403: "A GigE Vision client has locked the parameters."},
)
def post_backup(call: Call) -> Any:
    """Applies and saves a backup, whole or not at all. What this device lacks is left out, with a warning."""
    backup = json_body()
    require_unlocked(call.system.sensor)
    try:
        warnings = restore_backup(call.system, backup)
    except ValueError as error:
        raise BadRequest(str(error)) from error
    return {"return_code": asdict(ReturnCode(0, "the backup is restored")), "warnings": warnings}
