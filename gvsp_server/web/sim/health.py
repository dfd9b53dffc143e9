"""Which parts of the device fail, or have failed. Most have no node whose status could say so."""

from typing import Any

from gvsp_server.health import Health
from gvsp_server.web.routes import Call, Routes
from gvsp_server.web.schemas import BOOLEAN, INTEGER, STRING, array_of, closed_record

ROUTES = Routes("sim")
_PART = closed_record(name=STRING, is_failing=BOOLEAN, failures=INTEGER, last_error=STRING)


@ROUTES.add("GET", "/health", response=array_of(_PART))
def get_health(call: Call) -> Any:
    """Lists the device's parts: whether each fails now, how often it has, and the last cause."""
    return [describe(health) for health in call.system.healths]


def describe(health: Health) -> dict[str, Any]:
    return {name: getattr(health, name) for name in ("name", "is_failing", "failures", "last_error")}
