"""The options of `serve`, checked against each other, and what an rc_visard and a clone both make of them."""

import os
from dataclasses import dataclass
from ipaddress import IPv4Address
from pathlib import Path

from gvsp_server.cli.config import Config
from gvsp_server.errors import UserError
from gvsp_server.gige.faults.settings import read_faults
from gvsp_server.gige.link import Link


@dataclass(frozen=True)
class Options:
    interface: str | None
    address: IPv4Address | None
    http_port: int | None
    model: str
    serial: str
    source: str
    calibration: Path | None
    size: tuple[int, int] | None
    motion: str | None
    clone: Path | None
    xml: Path | None
    record: Path | None
    fault: tuple[str, ...]
    state_dir: Path | None
    config: Config | None
    max_fps: float
    link_speed: int
    clock_offset: float
    own_interface: bool
    allow_host: tuple[str, ...]
    cors_origin: tuple[str, ...]
    vendor: str
    model_name: str | None
    mac: str | None
    ready_fd: int | None
    quiet: bool

    def __post_init__(self) -> None:
        if self.own_interface and not self.interface:
            raise UserError("--own-interface hands over the one that --interface names; name it")
        if self.xml and not self.clone:
            raise UserError("--xml is for a clone whose capture lacks one; add --clone CAPTURE")
        for flag, path in (("--clone", self.clone), ("--xml", self.xml)):
            if path and self.record and path.exists() and self.record.exists() and path.samefile(self.record):
                raise UserError(f"--record would overwrite {path}, which {flag} reads; name another file")
        try:
            if self.ready_fd is not None:  # before anything of ours can get that number
                os.fstat(self.ready_fd)
        except OSError as error:
            raise UserError(
                f"--ready-fd {self.ready_fd} is not open; pass it in, as with {self.ready_fd}>FILE"
            ) from error

    def link(self) -> Link:
        return Link(read_faults(self.fault), self.record)

    def tell_ready(self, url: str) -> None:
        if self.ready_fd is not None:
            try:
                os.write(self.ready_fd, f"ready {url}\n".encode())
                os.close(self.ready_fd)
            except OSError as error:
                raise UserError(f"cannot write to --ready-fd {self.ready_fd}: {error.strerror}") from error


def link_lines(link: Link) -> list[str]:
    """For the start-up message."""
    faults = [f"  Faults  {link.faults.settings}"] if link.faults.settings.in_force else []
    return faults + ([f"  Record  {link.record}"] if link.record else [])
