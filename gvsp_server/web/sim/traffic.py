"""What passes the GigE Vision link: the clients' commands, and the stream's counters."""

from dataclasses import asdict
from functools import lru_cache
from typing import Any
from weakref import ref

from gvsp_server.gige.command_story import NO_ACK, Verb, story
from gvsp_server.gige.device import Device
from gvsp_server.gige.register_names import RegisterNames
from gvsp_server.gige.stream import StreamCounters
from gvsp_server.web.pacing import paced
from gvsp_server.web.routes import Call, Routes
from gvsp_server.web.schemas import BOOLEAN, INTEGER, NUMBER, STRING, array_of, closed_record, one_of

ROUTES = Routes("sim")

MAX_LINES = 300

_COMMAND = closed_record(
    time_s=NUMBER | {"description": "Since 1970."},
    client=STRING,
    verb=one_of(*Verb),
    name=STRING,
    value=STRING,
    status=STRING | {"description": f"The acknowledge's; {NO_ACK} if none was sent, and empty if none was wanted."},
    count=INTEGER | {"description": "How many are folded into this one. The time is that of the first."},
)
_COUNTERS: dict[str, Any] = dict.fromkeys([*asdict(StreamCounters()), "resend_requests"], INTEGER)
_ENDPOINT = STRING | {"nullable": True}
_LINK = closed_record(
    is_unplugged=BOOLEAN,
    client=_ENDPOINT,
    destination=_ENDPOINT,
    is_streaming=BOOLEAN,
    packet_size=INTEGER,
    counters=closed_record(**_COUNTERS),
)


@ROUTES.add("GET", "/link", response=_LINK)
def get_link(call: Call) -> Any:
    """Tells who has control and where the stream goes, and counts blocks and resends since the boot."""
    link, device = call.system.hardware.link, call.system.sensor.device
    client, settings = device.control.primary, device.stream.settings
    return {
        "is_unplugged": link.faults.is_unplugged,
        "client": str(client) if client else None,
        "destination": str(settings.destination) if settings.destination else None,
        "is_streaming": device.stream.is_streaming,
        "packet_size": settings.packet_size,
        "counters": asdict(device.stream.counters) | {"resend_requests": link.commands.resend_requests},
    }


@ROUTES.add("POST", "/link/plug_in", response=_LINK)
def plug_in(call: Call) -> Any:
    """Plugs the cable in, whether a fault or an incident has pulled it, and leaves the other faults as they are."""
    call.system.hardware.link.faults.plug_in()
    return get_link(call)


@ROUTES.add("GET", "/link/commands", response=array_of(_COMMAND))
def get_commands(call: Call) -> Any:
    """Gives the clients' last commands by feature name, the newest first, with repeats folded."""
    device, exchanges = call.system.sensor.device, call.system.hardware.link.commands.exchanges()
    lines = story(paced(exchanges, lambda: device.stream.is_streaming), _names(ref(device)))
    return [
        {"time_s": line.time_s, "client": line.client, "count": line.count, **line.deed._asdict()}
        for line in reversed(lines[-MAX_LINES:])
    ]


@lru_cache(maxsize=1)
def _names(weakly: ref[Device]) -> RegisterNames:
    """The cache must not keep the sensor of an earlier boot, with all its images."""
    device = weakly()
    return RegisterNames(device.nodes if device else ())
