"""Brings an rc_visard up and takes it down again, for `serve` and for `RcVisard`."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from gvsp_server.gige.sockets import Sockets
from gvsp_server.sensor.node import Values
from gvsp_server.sensor.sensor import Hardware
from gvsp_server.sensor.system.folder import open_folder
from gvsp_server.sensor.system.system import System


@contextmanager
def powered(hardware: Hardware, state_dir: Path | None, parameters: Mapping[str, Values] | None) -> Iterator[System]:
    """Without a folder, the state is kept in the user's own."""
    Sockets(hardware.interface).close()  # a second start of one camera should hear of the port, not of the folder
    with (
        open_folder(state_dir, hardware.identity.serial) as folder,
        hardware.link,  # only now, so that a start which fails leaves an earlier recording alone
        System(hardware, folder, parameters) as system,
    ):
        yield system
