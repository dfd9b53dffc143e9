"""The two firmware slots. Only their versions exist: whichever is booted, the same program runs."""

import re
from dataclasses import dataclass

from gvsp_server.sensor.models import FIRMWARE_VERSION

_SHIPPED = f"rc_visard_v{FIRMWARE_VERSION}"


@dataclass(frozen=True)
class Firmware:
    active: str = _SHIPPED
    inactive: str = _SHIPPED
    will_switch: bool = False
    """Whether the next boot is from the inactive slot."""

    def booted(self) -> "Firmware":
        return Firmware(self.inactive, self.active) if self.will_switch else self

    @property
    def device_version(self) -> str:
        """The drivers need three numbers, so an image whose name has none keeps those that the device came with."""
        numbers = re.search(r"[0-9]{1,9}\.[0-9]{1,9}\.[0-9]{1,9}", self.active)
        return numbers[0] if numbers else FIRMWARE_VERSION
