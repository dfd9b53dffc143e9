"""The faults of the GigE Vision link. They work with every source."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from typing import Any

from werkzeug.exceptions import BadRequest, Conflict

from gvsp_server.errors import UserError
from gvsp_server.gige.faults.injector import DeviceDownError, FaultCounters, Incident, Injector
from gvsp_server.gige.faults.settings import DECLARATIONS, MAX_LIST_LENGTH, Declaration, Faults
from gvsp_server.web.bodies import json_object
from gvsp_server.web.routes import Call, Routes
from gvsp_server.web.schemas import BOOLEAN, INTEGER, NUMBER, Schema, array_of, closed_record, one_of
from gvsp_server.web.sim.validation import validated, within

ROUTES = Routes("sim")


def _schema(fault: Declaration) -> Schema:
    schemas = {
        bool: BOOLEAN,
        int: within(fault.limits, INTEGER),
        float: within(fault.limits, NUMBER),
        tuple: array_of(within(fault.limits, INTEGER)) | {"maxItems": MAX_LIST_LENGTH},
    }
    return schemas[type(fault.default)] | {"description": fault.doc, "default": fault.default}


_FIELDS: dict[str, Any] = {name: _schema(fault) for name, fault in DECLARATIONS.items()}
_COUNTER_FIELDS: dict[str, Any] = dict.fromkeys(asdict(FaultCounters()), INTEGER)
_FAULTS, _COUNTERS = closed_record(**_FIELDS), closed_record(**_COUNTER_FIELDS)
_WANTED_FAULTS = closed_record(optional=_FIELDS) | {"example": {"loss": 0.01, "seed": 1}}
_INCIDENT = closed_record(
    name=one_of(*Incident), optional={"seconds": within(DECLARATIONS["clock_jump_s"].limits, NUMBER)}
)


@ROUTES.add("GET", "/faults", response=_FAULTS)
def get_faults(call: Call) -> Any:
    """Gives the setting of every fault."""
    return asdict(_injector(call).settings)


@ROUTES.add("PUT", "/faults", response=_FAULTS, body=_WANTED_FAULTS)
def put_faults(call: Call) -> Any:
    """Sets the named faults, and lifts all others."""
    with _refusing():
        _injector(call).replace(Faults().changed(json_object()))
    return get_faults(call)


@ROUTES.add("PATCH", "/faults", response=_FAULTS, body=_WANTED_FAULTS)
def patch_faults(call: Call) -> Any:
    """Sets the named faults, and leaves the others as they are."""
    with _refusing():
        _injector(call).set(**json_object())
    return get_faults(call)


@ROUTES.add("DELETE", "/faults", response=_FAULTS)
def delete_faults(call: Call) -> Any:
    """Lifts every fault, and plugs the cable in."""
    _injector(call).clear()
    return get_faults(call)


@ROUTES.add("GET", "/faults/counters", response=_COUNTERS)
def get_counters(call: Call) -> Any:
    """Tells what has been injected since the start."""
    return asdict(_injector(call).counters)


@ROUTES.add("POST", "/faults/incidents", response=_COUNTERS, body=_INCIDENT, refusals={409: "The device is down."})
def post_incident(call: Call) -> Any:
    """Takes control from the client, reboots, pulls the cable for some seconds, or makes the clock jump by some."""
    given = validated(json_object(), _INCIDENT, "incident")
    with _refusing():
        _injector(call).inject(given["name"], seconds=given.get("seconds"))
    return get_counters(call)


def _injector(call: Call) -> Injector:
    return call.system.hardware.link.faults


@contextmanager
def _refusing() -> Iterator[None]:
    try:
        yield
    except UserError as error:
        raise (Conflict if isinstance(error, DeviceDownError) else BadRequest)(str(error)) from error
