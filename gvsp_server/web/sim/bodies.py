"""What the routes take, for a page that makes its controls from that. The OpenAPI document is too big for it."""

import json

from flask import Response

from gvsp_server.web.routes import JSON, Call, Routes
from gvsp_server.web.schemas import OBJECT, map_of
from gvsp_server.web.sim import captures, controls, faults

ROUTES = Routes("sim")


@ROUTES.add("GET", "/bodies", response=map_of(OBJECT))
def get_bodies(_: Call) -> Response:
    """Gives the schemas of what scene, faults and capture take, by method and path, with fields in their own order."""
    routes = (*controls.ROUTES, *faults.ROUTES, *captures.ROUTES)
    return Response(json.dumps({f"{it.method} /sim{it.path}": it.body for it in routes if it.body}), mimetype=JSON)
