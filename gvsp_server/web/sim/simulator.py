"""Finds the simulator behind a call."""

from werkzeug.exceptions import NotFound

from gvsp_server.sources.room.source import RoomSource
from gvsp_server.web.routes import Call


def simulator(call: Call) -> RoomSource:
    source = call.system.source
    if not isinstance(source, RoomSource):
        raise NotFound(f"the source ({source.description}) is not simulated; start with --source room or --source wall")
    return source
