"""Which software components are unlocked."""

from dataclasses import dataclass, fields
from typing import Self

from gvsp_server.sources.json_text import parse_json

MAX_FILE_BYTES = 4096
_COMPONENT_OF_NODE = {
    "rc_stereocamera": "rectification",
    "rc_stereocalib": "calibration",
    "rc_stereomatching": "stereo",
    "rc_iocontrol": "iocontrol",
    "rc_stereovisodo": "svo",
    "rc_stereo_ins": "fusion",
    "rc_slam": "slam",
    "rc_hand_eye_calibration": "hand_eye_calibration",
}


@dataclass(frozen=True)
class Licence:
    calibration: bool = True
    fusion: bool = True
    hand_eye_calibration: bool = True
    rectification: bool = True
    self_calibration: bool = True
    slam: bool = True
    stereo: bool = True
    svo: bool = True
    iocontrol: bool = True
    stereo_plus: bool = True

    def permits(self, node: str) -> bool:
        return node not in _COMPONENT_OF_NODE or bool(getattr(self, _COMPONENT_OF_NODE[node]))

    @classmethod
    def parse(cls, data: bytes) -> Self:
        """Raises `ValueError` with the cause. Components that the file does not name are on."""
        if len(data) > MAX_FILE_BYTES:
            raise ValueError(f"a licence file has at most {MAX_FILE_BYTES} bytes")
        try:
            document = parse_json(data)
        except (ValueError, RecursionError) as error:
            raise ValueError(f"the licence file is not JSON: {error}") from error
        components = document.get("components") if isinstance(document, dict) else None
        if not isinstance(components, dict):
            raise ValueError('a licence file looks like {"components": {"stereo": false}}')
        names = [field.name for field in fields(cls)]
        for name, is_on in components.items():
            if name not in names:
                raise ValueError(f"there is no component {name!r}; there are {', '.join(names)}")
            if not isinstance(is_on, bool):
                raise ValueError(f"the component {name} must be true or false, not {is_on!r}")
        return cls(**components)
