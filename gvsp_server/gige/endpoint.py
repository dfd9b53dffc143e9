"""Where datagrams come from and go to."""

from typing import NamedTuple

ANY_HOST = "0.0.0.0"
ALL_HOSTS = "255.255.255.255"


class Endpoint(NamedTuple):
    host: str
    port: int

    def __str__(self) -> str:
        return f"{self.host}:{self.port}"


class Datagram(NamedTuple):
    data: bytes
    destination: Endpoint
