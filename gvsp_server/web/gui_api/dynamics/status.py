"""The status values of the four nodes, in one reply."""

from typing import Any

from gvsp_server.web.routes import Call, Routes
from gvsp_server.web.schemas import OBJECT, STRING, closed_record, map_of

ROUTES = Routes("gui")


@ROUTES.add("GET", "/dynamics", response=closed_record(nodes=map_of(OBJECT), no_imu=STRING))
def get_status(call: Call) -> Any:
    """Gives the status values of the nodes of dynamics, and says why if the source has no IMU."""
    source = call.system.source
    return {
        "nodes": {node.name: dict(node.status()) for node in call.system.sensor.dynamics.nodes},
        "no_imu": "" if source.imu else f"the source is {source.description}: {source.no_imu_reason}",
    }
