"""Tells whether there is a simulator, so that a client need not find that out by being refused."""

from typing import Any

from gvsp_server.sources.room.source import RoomSource
from gvsp_server.sources.room.viewpoints import HOME
from gvsp_server.web.routes import Call, Routes
from gvsp_server.web.schemas import BOOLEAN, STRING, closed_record
from gvsp_server.web.sim.poses import POSE, pose_to_json

ROUTES = Routes("sim")


@ROUTES.add("GET", "/source", response=closed_record(description=STRING, is_simulated=BOOLEAN, home=POSE))
def get_source(call: Call) -> Any:
    """Describes the source of the images, and gives the pose at which a simulated rig starts."""
    source = call.system.source
    is_simulated = isinstance(source, RoomSource)
    return {"description": source.description, "is_simulated": is_simulated, "home": pose_to_json(HOME)}
