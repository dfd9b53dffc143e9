"""The four models and how they introduce themselves. Light to import, for the command line's help."""

from dataclasses import dataclass
from urllib.parse import quote

DEFAULT_SERIAL = "02900001"
DEFAULT_USER_NAME = "rc_visard"
VENDOR = "gvsp-server"
FIRMWARE_VERSION = "25.04.0"
"""The ROS drivers refuse anything before 20.04."""
MAX_FPS = 25.0


@dataclass(frozen=True)
class Model:
    baseline_mm: int
    colour: bool

    @property
    def key(self) -> str:
        return f"{self.baseline_mm}{'c' if self.colour else 'm'}"

    @property
    def name(self) -> str:
        """Drivers recognise the device by the beginning of this."""
        return f"rc_visard {self.key}"


MODELS = {model.key: model for model in (Model(160, False), Model(160, True), Model(65, False), Model(65, True))}
DEFAULT_MODEL = MODELS["160m"]


def folder_name(serial: str) -> str:
    """For a camera's state. A serial number may hold any text."""
    return quote(serial, safe="").replace(".", "%2E")
