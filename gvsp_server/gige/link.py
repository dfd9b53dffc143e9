"""What lies between a device and the network: the faults, and a recorder that sees what they let through."""

from pathlib import Path
from typing import Self

from gvsp_server.gige.faults.injector import Injector
from gvsp_server.gige.faults.settings import Faults
from gvsp_server.gige.recording import Recorder


class Link:
    """It outlasts the device's reboots, and records inside a `with` block."""

    def __init__(self, faults: Faults | None = None, record: Path | None = None) -> None:
        self.faults = Injector(faults)
        self.recorder: Recorder | None = None
        self.record = record

    def __enter__(self) -> Self:
        self.recorder = Recorder(Path(self.record)) if self.record else None
        return self

    def __exit__(self, *_: object) -> None:
        recorder, self.recorder = self.recorder, None
        if recorder:
            recorder.close()

    def passes(self, packet_count: int = 1) -> bool:
        """False while the cable is pulled."""
        if is_unplugged := self.faults.is_unplugged:
            self.faults.count(unplugged_packets=packet_count)
        return not is_unplugged
