"""A GigE Vision stereo camera made of Python.

with ImageCamera(first_frame) as camera:  # clients find it at camera.address
    camera.push(next_frame)
"""

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from gvsp_server.api.disparity import DisparityFrame
    from gvsp_server.api.features import Command, Feature
    from gvsp_server.api.frame_cameras import DisparityCamera, ImageCamera
    from gvsp_server.api.rc_visard import RcVisard
    from gvsp_server.api.user_code import CallbackError
    from gvsp_server.errors import UserError

__version__ = "0.1.0"

__all__ = [
    "CallbackError",
    "Command",
    "DisparityCamera",
    "DisparityFrame",
    "Feature",
    "ImageCamera",
    "RcVisard",
    "UserError",
]
_HOMES = {
    "api.disparity": ("DisparityFrame",),
    "api.features": ("Command", "Feature"),
    "api.frame_cameras": ("DisparityCamera", "ImageCamera"),
    "api.rc_visard": ("RcVisard",),
    "api.user_code": ("CallbackError",),
    "errors": ("UserError",),
}


def __getattr__(name: str) -> object:
    """Imports a name when it is first asked for, so that `--help` and pytest start without NumPy."""
    for module, names in _HOMES.items():
        if name in names:
            return getattr(importlib.import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted([*globals(), *__all__])
