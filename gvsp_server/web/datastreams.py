"""/datastreams: where the dynamics streams go (manual, sections 7.2.2 and 7.3.2)."""

import logging
from typing import Any
from urllib.parse import parse_qsl

from flask import request
from werkzeug.exceptions import BadRequest, Forbidden

from gvsp_server.gige.endpoint import Endpoint
from gvsp_server.protocol.dynamics import STREAMS
from gvsp_server.sensor.dynamics.streams import MAX_DESTINATIONS, TooManyDestinationsError, parse_destination
from gvsp_server.web.bodies import json_object
from gvsp_server.web.routes import Call, Routes, find
from gvsp_server.web.schemas import STRING, array_of, one_of, record

log = logging.getLogger(__name__)

ROUTES = Routes("datastreams")
_KEY = "destination"
_STREAM = record(
    name=STRING, description=STRING, protobuf=STRING, protocol=one_of("UDP"), destinations=array_of(STRING)
)
_DESTINATIONS = array_of(STRING | {"description": "IP:PORT"})


@ROUTES.add("GET", "/datastreams", response=array_of(_STREAM))
def list_streams(call: Call) -> Any:
    """Lists the streams of rc_dynamics, and where they go."""
    return [get_stream(call, stream) for stream in STREAMS]


@ROUTES.add("GET", "/datastreams/{stream}", response=_STREAM)
def get_stream(call: Call, stream: str) -> Any:
    """Describes a stream."""
    kind = find("stream", stream, STREAMS)
    about = {"name": stream, "description": kind.description, "protobuf": kind.protobuf, "protocol": "UDP"}
    return about | {"destinations": [str(to) for to in call.system.sensor.dynamics.streams.destinations(stream)]}


@ROUTES.add(
    "PUT",
    "/datastreams/{stream}",
    response=_STREAM,
    query={_KEY: _DESTINATIONS},
    body=record(destination=_DESTINATIONS),
    is_body_optional=True,
    refusals={403: f"The stream would have more than {MAX_DESTINATIONS} destinations."},
)
def add_destinations(call: Call, stream: str) -> Any:
    """Sends a stream to each IP:PORT in the query, the form or the JSON body, until that is deleted."""
    find("stream", stream, STREAMS)
    if not (destinations := _destinations()):
        raise BadRequest("name a destination, as with: curl -X PUT -d destination=IP:PORT")
    try:
        call.system.sensor.dynamics.streams.add(stream, destinations)
    except TooManyDestinationsError as error:
        raise Forbidden(str(error)) from error
    log.info("%s has %s sent to %s", request.remote_addr, stream, ", ".join(map(str, dict.fromkeys(destinations))))
    return get_stream(call, stream)


@ROUTES.add("DELETE", "/datastreams/{stream}", response=_STREAM, query={_KEY: _DESTINATIONS})
def delete_destinations(call: Call, stream: str) -> Any:
    """Ends a stream for each IP:PORT in the query, the form or the JSON body; without any, for everybody."""
    find("stream", stream, STREAMS)
    streams, destinations = call.system.sensor.dynamics.streams, _destinations()
    streams.remove(stream, streams.destinations(stream) if destinations is None else destinations)
    log.info("%s ends %s for %s", request.remote_addr, stream, "all" if destinations is None else "some")
    return get_stream(call, stream)


def _destinations() -> list[Endpoint] | None:
    """None if the request says nothing of them. A misspelt name is refused, lest a DELETE remove everybody's."""
    pairs = [*request.args.items(multi=True), *_in_body()]
    for name in {name for name, _ in pairs} - {_KEY}:
        raise BadRequest(f"there is no parameter {name!r:.80}; write {_KEY}=IP:PORT")
    texts = [text for _, given in pairs for text in (given if isinstance(given, list) else [given])]
    try:
        return [parse_destination(text) for text in texts] if pairs else None
    except ValueError as error:
        raise BadRequest(str(error)) from error


def _in_body() -> list[tuple[str, Any]]:
    """By its look, since clients send JSON and forms under each other's content type."""
    data = request.get_data().strip()
    if request.mimetype == "multipart/form-data" and request.form:
        return list(request.form.items(multi=True))
    if data.startswith((b"{", b"[")):
        return list(json_object().items())
    return list(parse_qsl(data.decode(errors="replace"), keep_blank_values=True))
