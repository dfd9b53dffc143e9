"""What comes before the work of a route: limits on the load, and refusing what a foreign page has a browser ask for."""

import math
import socket
import threading
import time
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from ipaddress import ip_address
from urllib.parse import urlsplit

from flask import Response, request
from werkzeug.exceptions import Forbidden, HTTPException, TooManyRequests

REQUESTS_PER_S = 500
BURST = 1000
REQUESTS_PER_S_WHILE_STREAMING = 100
_MAX_CLIENTS = 1024
_READING = ("GET", "HEAD", "OPTIONS")


class RateLimit:
    """For each client address."""

    def __init__(self, now_s: Callable[[], float] = time.monotonic) -> None:
        self._now_s = now_s
        self._credit: dict[str, tuple[float, float]] = {}
        self._lock = threading.Lock()

    def check(self, client: str) -> None:
        with self._lock:
            now_s = self._now_s()
            credit, since_s = self._credit.pop(client, (BURST, now_s))
            credit = min(credit + (now_s - since_s) * REQUESTS_PER_S, BURST)
            self._credit[client] = credit - (credit >= 1), now_s
            if len(self._credit) > _MAX_CLIENTS:
                del self._credit[next(iter(self._credit))]
        if credit < 1:
            raise TooManyRequests(f"more than {REQUESTS_PER_S} requests a second; slow down", retry_after=1)


class Turns:
    """Spaces requests out. They share the interpreter with the stream, which loses frames if they take much of it."""

    def __init__(self, now_s: Callable[[], float] = time.monotonic) -> None:
        self._now_s = now_s
        self._next_s = -math.inf
        self._lock = threading.Lock()

    def wait_s(self) -> float:
        """Books the next turn. It is never further off than one turn for each of the server's workers."""
        with self._lock:
            now_s = self._now_s()
            turn_s = max(self._next_s, now_s)
            self._next_s = turn_s + 1 / REQUESTS_PER_S_WHILE_STREAMING
        return turn_s - now_s


@contextmanager
def one_at_a_time(lock: threading.Lock, refusal: HTTPException) -> Iterator[None]:
    """For long work. A second caller is refused, since waiting would hold one of the few workers."""
    if not lock.acquire(blocking=False):
        raise refusal
    try:
        yield
    finally:
        lock.release()


@dataclass(frozen=True)
class Origins:
    names: Collection[str] = ()
    """By which the device may be addressed, beyond addresses and the host's own names."""
    trusted: Collection[str] = ()
    """The origins of other pages that may use the API, or "*"."""

    def check(self) -> None:
        # A page can point a name of its own at the device, and would then be of the same origin.
        host = request.headers.get("Host")
        if host is not None and not self._is_ours(host):
            raise Forbidden(f"this device is not known as {host!r}; use its address, or start it with --allow-host")
        origin = request.headers.get("Origin")
        is_foreign = (
            origin.lower() != f"http://{host}".lower()
            if origin
            else request.headers.get("Sec-Fetch-Site") == "cross-site"
        )
        if is_foreign and request.method not in _READING and not self._is_trusted(origin):
            raise Forbidden(f"a page from {origin or 'elsewhere'} may not change the device without --cors-origin")

    def add_cors_headers(self, response: Response) -> Response:
        origin = request.headers.get("Origin")
        if self.trusted:
            response.vary.add("Origin")
        if origin and self._is_trusted(origin):
            response.access_control_allow_origin = origin
            response.headers["Access-Control-Allow-Methods"] = "GET, PUT, POST, DELETE"
            response.headers["Access-Control-Allow-Headers"] = "Content-Type"
        return response

    def _is_trusted(self, origin: str | None) -> bool:
        return "*" in self.trusted or (origin or "").lower() in {one.lower().rstrip("/") for one in self.trusted} - {""}

    def _is_ours(self, host: str) -> bool:
        try:
            name = (urlsplit(f"//{host}").hostname or "").rstrip(".")
            own = socket.gethostname()
            return name in {known.lower() for known in ("localhost", own, f"{own}.local", *self.names)} or bool(
                ip_address(name)
            )
        except ValueError:
            return False
