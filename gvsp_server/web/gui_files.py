"""Serves the Web GUI's files, under a policy that lets the page run nothing else and talk to nobody else."""

from pathlib import Path

from flask import Flask, Response, send_from_directory
from werkzeug.exceptions import NotFound

_FOLDER = Path(__file__).with_name("gui")
_TYPES = {".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
"""Not the host's table, which on Windows may call a script plain text."""
_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; connect-src 'self'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'"
)


def add_gui(app: Flask) -> None:
    app.add_url_rule("/", "gui", lambda: _file("index.html"))
    app.add_url_rule("/gui/<path:name>", "gui file", _file)


def _file(name: str) -> Response:
    if (media_type := _TYPES.get(Path(name).suffix)) is None:
        raise NotFound(f"the Web GUI has no file {name!r}")
    response = send_from_directory(_FOLDER, name, mimetype=media_type)
    response.headers["Content-Security-Policy"] = _POLICY
    return response
