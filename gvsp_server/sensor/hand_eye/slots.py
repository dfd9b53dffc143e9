"""What `set_pose` has recorded."""

from dataclasses import dataclass, field

from gvsp_server.sensor.services import Placement
from gvsp_server.vision.images import Image8
from gvsp_server.vision.pose import Floats
from gvsp_server.vision.targets.tags import detect_tags
from gvsp_server.vision.targets.target import Detection

SLOT_COUNT = 16


@dataclass(frozen=True, eq=False)
class Slot:
    pose: Placement
    """As it was reported."""

    image: Image8
    """The rectified left one."""

    grid: Detection

    _tags: dict[tuple[str, ...], dict[str, Floats]] = field(default_factory=dict)

    def tags(self, ids: tuple[str, ...]) -> dict[str, Floats]:
        """The corners of those in the image. They may have been named only after it was taken."""
        if (found := self._tags.get(ids)) is None:
            self._tags.clear()
            found = self._tags[ids] = detect_tags(self.image, ids)
        return found
