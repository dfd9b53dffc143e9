"""/logs (manual, section 7.2.2)."""

from dataclasses import asdict
from typing import Any

from flask import Response
from werkzeug.exceptions import BadRequest, NotFound

from gvsp_server.web.bodies import query_value
from gvsp_server.web.routes import Call, Routes
from gvsp_server.web.schemas import INTEGER, NUMBER, STRING, array_of, one_of, record

ROUTES = Routes("logs")
_FORMATS = ("json", "raw")
_DEFAULT_LIMIT = 100
_GZIP = "application/gzip"
_ENTRY = record(
    component=STRING, level=one_of("DEBUG", "INFO", "WARN", "ERROR", "FATAL"), message=STRING, timestamp=NUMBER
)


@ROUTES.add("GET", "/logs", response=array_of(record(name=STRING, date=NUMBER, size=INTEGER)))
def list_logs(call: Call) -> Any:
    """Lists the log files."""
    return [asdict(file) for file in call.system.logs.files()]


@ROUTES.add("GET", "/logs/all.tar.gz", other_types=(_GZIP,))
def download_logs(call: Call) -> Any:
    """Gives all log files as one archive."""
    disposition = {"Content-Disposition": "attachment; filename=logs.tar.gz"}
    return Response(call.system.logs.archive(), mimetype=_GZIP, headers=disposition)


@ROUTES.add(
    "GET",
    "/logs/{log}",
    response=record(name=STRING, date=NUMBER, size=INTEGER, log=array_of(_ENTRY)),
    other_types=("text/plain",),
    query={"format": one_of(*_FORMATS), "limit": INTEGER | {"minimum": 0, "default": _DEFAULT_LIMIT}},
)
def get_log(call: Call, log: str) -> Any:
    """Gives a log's last entries as JSON, or all of it as text."""
    logs = call.system.logs
    files = {file.name: file for file in logs.files()}
    if log not in files:
        raise NotFound(f"there is no log {log!r}; there are {', '.join(files)}")
    form, limit = query_value("format", str, "json"), query_value("limit", int, _DEFAULT_LIMIT)
    if form not in _FORMATS or limit < 0:
        raise BadRequest("format must be json or raw, and limit must not be negative")
    if form == "raw":
        return Response(logs.raw(log), mimetype="text/plain")
    return asdict(files[log]) | {"log": [asdict(entry) for entry in logs.entries(log, limit)]}
