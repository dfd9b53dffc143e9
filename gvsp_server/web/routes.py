"""A route is declared once. Flask's rule and the OpenAPI operation are derived from that."""

from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, TypeVar

from werkzeug.exceptions import NotFound

from gvsp_server.sensor.system.system import System
from gvsp_server.web.schemas import Schema

JSON = "application/json"
Found = TypeVar("Found")


@dataclass(frozen=True)
class Call:
    system: System
    version: int
    """Of the API: 1 or 2."""


Handler = Callable[..., Any]
"""Takes the `Call` and the path's arguments. Returns a Flask response, or what is to be sent as JSON.

It refuses by raising one of Werkzeug's HTTP exceptions with a description that names the cause.
"""


@dataclass(frozen=True)
class Route:
    method: str
    path: str
    """With arguments in braces."""
    handler: Handler
    """Its docstring is the summary."""
    _: KW_ONLY
    response: Schema | None = None
    other_types: tuple[str, ...] = ()
    """The media types that it answers with besides JSON."""
    body: Schema | None = None
    is_body_optional: bool = False
    is_upload: bool = False
    """Whether it takes a form with the field `file`."""
    query: Mapping[str, Schema] = field(default_factory=dict)
    refusals: Mapping[int, str] = field(default_factory=dict)
    """Beyond those that any request can get."""
    is_documented: bool = True


class Routes(list[Route]):
    def __init__(self, tag: str) -> None:
        super().__init__()
        self.tag = tag

    def add(self, method: str, path: str, **details: Any) -> Callable[[Handler], Handler]:
        def declare(handler: Handler) -> Handler:
            self.append(Route(method, path, handler, **details))
            return handler

        return declare


def find(what: str, name: str, among: Mapping[str, Found]) -> Found:
    """What a path names."""
    if name not in among:
        raise NotFound(f"there is no {what} {name!r}; there are {', '.join(among) or 'none'}")
    return among[name]
