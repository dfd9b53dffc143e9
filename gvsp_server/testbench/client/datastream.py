"""Receives one of an rc_visard's dynamics streams."""

import json
import socket
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from http.client import HTTPConnection, HTTPException
from typing import Any

from gvsp_server.errors import UserError
from gvsp_server.gige.endpoint import Endpoint
from gvsp_server.gige.sockets import open_socket
from gvsp_server.printable import printable
from gvsp_server.protocol.dynamics import STREAMS, message_class
from gvsp_server.testbench.client.route import parse_address, route_to

_HTTP_PORTS = (80, 8080)
_HTTP_TIMEOUT_S = 10.0
_MAX_ANSWER_BYTES = 2**20
_MAX_DATAGRAM_BYTES = 2**16
_DYNAMICS = "/nodes/rc_dynamics"


class Api:
    """A device's REST API, at IP, IP:PORT or http://IP:PORT. Without a port it is looked for at 80 and 8080."""

    def __init__(self, address: str) -> None:
        address = address.strip().removeprefix("http://").partition("/")[0]
        host, port = parse_address(address)
        ports = (port,) if ":" in address else _HTTP_PORTS
        for port in ports:
            self.endpoint = Endpoint(host, port)
            try:
                socket.create_connection(self.endpoint, _HTTP_TIMEOUT_S).close()
                return
            except OSError as error:
                cause = error.strerror or error
        raise UserError(f"no REST API at {host}, port {' or '.join(map(str, ports))} ({cause}); give it as IP:PORT")

    def request(self, method: str, path: str, body: object = None) -> Any:
        try:
            with closing(HTTPConnection(*self.endpoint, timeout=_HTTP_TIMEOUT_S)) as connection:
                data, headers = json.dumps(body or {}), {"Content-Type": "application/json"}
                connection.request(method, f"/api/v1{path}", None if method == "GET" else data, headers)
                response = connection.getresponse()
                answer = json.loads(response.read(_MAX_ANSWER_BYTES))
        except (OSError, HTTPException, ValueError, RecursionError) as error:
            raise UserError(f"{self.endpoint} gives no JSON answer to {method} {path}: {error!r:.200}") from error
        if response.status != 200:
            raise UserError(f"{self.endpoint} refuses with {response.status}: {_text(answer, 'message')}")
        return answer

    @property
    def dynamics_state(self) -> str:
        return _text(self.request("GET", f"{_DYNAMICS}/status"), "values", "state") or "UNKNOWN"

    def call_dynamics(self, service: str) -> None:
        answer = self.request("PUT", f"{_DYNAMICS}/services/{service}")
        if _text(answer, "response", "accepted") != "True":
            cause = _text(answer, "response", "return_code", "message") or f"it is {self.dynamics_state}"
            raise UserError(f"rc_dynamics refuses {service}: {cause}")


def _text(answer: Any, *keys: str) -> str:
    for key in keys:
        answer = answer.get(key, "") if isinstance(answer, dict) else ""
    return printable(str(answer)[:500])


@contextmanager
def started(api: Api, *, with_slam: bool) -> Iterator[None]:
    """Stops afterwards what it has started, and nothing else."""
    before = api.dynamics_state
    api.call_dynamics(("restart" if before == "FATAL" else "start") + "_slam" * with_slam)
    try:
        yield
    finally:
        with suppress(UserError):  # the device has gone
            if before in ("IDLE", "FATAL"):
                api.call_dynamics("stop")
            elif with_slam and "SLAM" not in before:
                api.call_dynamics("stop_slam")


@contextmanager
def subscribed(api: Api, stream: str, port: int, timeout_s: float) -> Iterator[Iterator[Any]]:
    """Gives the messages as they come, and takes the destination off the device afterwards."""
    host = str(route_to(api.endpoint).local_address)
    try:
        receiver = open_socket(host, port)
    except OSError as error:
        raise UserError(f"cannot receive on {host}:{port}: {error.strerror}; choose another --port") from error
    with receiver:
        receiver.settimeout(timeout_s)
        path, body = f"/datastreams/{stream}", {"destination": [str(Endpoint(*receiver.getsockname()))]}
        api.request("PUT", path, body)
        try:
            yield _messages(api, stream, receiver)
        finally:
            with suppress(UserError):
                api.request("DELETE", path, body)


def _messages(api: Api, stream: str, receiver: socket.socket) -> Iterator[Any]:
    from google.protobuf.message import DecodeError

    kind = message_class(STREAMS[stream].protobuf)
    while True:
        try:
            datagram, (sender, _) = receiver.recvfrom(_MAX_DATAGRAM_BYTES)
            if sender == api.endpoint.host:
                yield kind.FromString(datagram)
        except TimeoutError:
            silence = f"nothing came on {stream} for {receiver.gettimeout():g} s"
            raise UserError(f"{silence}; {_advice(stream, api.dynamics_state)}") from None
        except DecodeError as error:
            raise UserError(f"{api.endpoint.host} sent something that is no {kind.__name__} message") from error


def _advice(stream: str, state: str) -> str:
    if stream == "imu" or state.startswith("RUNNING"):
        return "see the device's dynamics.log, and let UDP through this host's firewall"
    if state.startswith("WAITING"):
        return f"rc_dynamics is {state}, and needs to see texture"
    return f"rc_dynamics is {state}; " + ("its dynamics.log says why" if state == "FATAL" else "add --start")
