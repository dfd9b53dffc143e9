"""The Flask application: routes at their prefixes, errors as JSON, and Swagger UI."""

import json
import logging
import time
from functools import partial
from typing import Any

from flask import Flask, Response, jsonify, redirect, request
from flask_swagger_ui import get_swaggerui_blueprint
from werkzeug.exceptions import HTTPException, RequestEntityTooLarge, ServiceUnavailable

from gvsp_server.errors import UserError
from gvsp_server.sensor.system.system import System
from gvsp_server.web import datastreams, dns_ntp, gui_api, logs, maintenance, nodes, openapi, power_test, sim, ui_lock
from gvsp_server.web import system as system_routes
from gvsp_server.web.bodies import MAX_BODY_BYTES, MAX_UPLOAD_BYTES
from gvsp_server.web.guards import Origins, RateLimit, Turns
from gvsp_server.web.gui_files import add_gui
from gvsp_server.web.openapi import Mount
from gvsp_server.web.routes import JSON, Call, Route

log = logging.getLogger(__name__)

_DOCUMENT, _SWAGGER_UI = "/api/openapi.json", "/api/swagger"
_COMMON = [part.ROUTES for part in (datastreams, system_routes, dns_ntp, ui_lock, maintenance, power_test, logs)]
MOUNTS = (
    Mount("/api/v2/pipelines/0", 2, nodes.ROUTES),
    *(Mount("/api/v2", 2, routes) for routes in (nodes.PIPELINE_ROUTES, *_COMMON)),
    Mount("/api/sim", 2, sim.ROUTES),
    *(Mount("/api/gui", 2, routes) for routes in gui_api.ROUTES),
    *(Mount("/api/v1", 1, routes) for routes in (nodes.ROUTES, *_COMMON)),
)
_CONFLICT, _INSUFFICIENT_STORAGE = 409, 507


def make_app(system: System, origins: Origins) -> Flask:
    app = Flask(__name__, static_folder=None)
    app.url_map.strict_slashes = False
    app.url_map.merge_slashes = False  # the redirect would not be JSON
    for mount in MOUNTS:
        for route in mount.routes:
            rule = (mount.prefix + route.path).replace("{", "<").replace("}", ">")
            view = partial(_answer, route, Call(system, mount.version))
            app.add_url_rule(rule, f"{route.method} {rule}", view, methods=[route.method])
    _add_documentation(app, system)
    add_gui(app)

    rate_limit, turns = RateLimit(), Turns()
    app.before_request(lambda: time.sleep(turns.wait_s()) if system.sensor.device.stream.is_streaming else None)
    app.before_request(lambda: rate_limit.check(request.remote_addr or ""))
    app.before_request(origins.check)
    app.before_request(partial(_refuse_while_unplugged, system))
    app.after_request(origins.add_cors_headers)
    app.after_request(_forbid_guessing_and_framing)
    app.register_error_handler(HTTPException, _refusal)
    app.register_error_handler(Exception, _failure)
    return app


def error_body(status: int, message: str) -> bytes:
    return json.dumps({"message": message, "return_code": {"value": -status, "message": message}}).encode() + b"\n"


def _answer(route: Route, call: Call, **arguments: str) -> Any:
    limit = request.max_content_length = MAX_UPLOAD_BYTES if route.is_upload else MAX_BODY_BYTES
    if (request.content_length or 0) > limit:
        raise RequestEntityTooLarge(f"the body has {request.content_length} bytes, and may have {limit}")
    result = route.handler(call, **arguments)
    return result if isinstance(result, Response) else jsonify(result)


def _refuse_while_unplugged(system: System) -> None:
    """/api/sim is no part of the device, and has to stay in reach to plug it in again."""
    if system.hardware.link.faults.is_unplugged and request.path.startswith(("/api/v1", "/api/v2", "/api/gui")):
        raise ServiceUnavailable("the cable is pulled; DELETE /api/sim/faults plugs it in")


def _add_documentation(app: Flask, system: System) -> None:
    def document() -> Response:
        return Response(json.dumps(openapi.document(MOUNTS, system)), mimetype=JSON)  # in the order of declaration

    app.add_url_rule(_DOCUMENT, "openapi", document)
    app.add_url_rule("/api/swagger.json", "swagger.json", document)
    settings = {"app_name": "gvsp-server", "validatorUrl": None, "layout": "BaseLayout", "docExpansion": "none"}
    app.register_blueprint(get_swaggerui_blueprint(_SWAGGER_UI, _DOCUMENT, settings))
    app.add_url_rule("/api/", "/api/", lambda: redirect(f"{_SWAGGER_UI}/"))


def _forbid_guessing_and_framing(response: Response) -> Response:
    response.headers["X-Content-Type-Options"] = "nosniff"
    response.headers["X-Frame-Options"] = "DENY"
    return response


def _refusal(error: HTTPException) -> Response:
    status, message = error.code or 500, error.description or error.name
    if error is request.routing_exception:
        problem = "takes no such method" if status == 405 else "does not exist"
        message = f"{request.method} {request.path}: this route {problem}; /api/ lists the routes"
    headers = [(name, value) for name, value in error.get_headers() if name != "Content-Type"]
    return Response(error_body(status, message), status, headers, mimetype=JSON)


def _failure(error: Exception) -> Response:
    if isinstance(error, OSError):
        status, message = _INSUFFICIENT_STORAGE, f"cannot write to the disk: {error.strerror}; nothing has changed"
        log.error("%s %s: %s", request.method, request.path, message)
    elif isinstance(error, UserError):
        status, message = _INSUFFICIENT_STORAGE if isinstance(error.__cause__, OSError) else _CONFLICT, str(error)
        log.error("%s %s: %s", request.method, request.path, message)
    else:
        status, message = 500, f"an internal error ({type(error).__name__}); api.log has the details"
        log.error("%s %s failed", request.method, request.path, exc_info=error)
    return Response(error_body(status, message), status, mimetype=JSON)
