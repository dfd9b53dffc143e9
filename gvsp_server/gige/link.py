"""What lies between a device and the network: the faults, and the recorders that see what they let through."""

from pathlib import Path
from typing import Self

from gvsp_server.gige.capture import Capture
from gvsp_server.gige.command_log import CommandLog
from gvsp_server.gige.faults.injector import Injector
from gvsp_server.gige.faults.settings import Faults
from gvsp_server.gige.recording import Recorder


class Link:
    """It outlasts the device's reboots, and records inside a `with` block."""

    def __init__(self, faults: Faults | None = None, record: Path | None = None) -> None:
        self.faults = Injector(faults)
        self.recorder: Recorder | None = None
        self.record = record
        self.commands = CommandLog()
        self.capture: Capture | None = None

    @property
    def recorders(self) -> list[Recorder | Capture]:
        capture = self.capture
        return [each for each in (self.recorder, capture if capture and not capture.ending else None) if each]

    def __enter__(self) -> Self:
        self.recorder = Recorder(Path(self.record)) if self.record else None
        return self

    def __exit__(self, *_: object) -> None:
        recorder, self.recorder = self.recorder, None
        if recorder:
            recorder.close()
        if self.capture:
            self.capture.discard()

    def passes(self, packet_count: int = 1) -> bool:
        """False while the cable is pulled."""
        if is_unplugged := self.faults.is_unplugged:
            self.faults.count(unplugged_packets=packet_count)
        return not is_unplugged
