"""What the solver is given, and what it answers.

The base is the robot's external frame and the flange is the frame whose pose it reports. One of them carries the
camera and the other the target.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import IntEnum

from gvsp_server.vision.calibration import Lens
from gvsp_server.vision.pose import Floats, Pose
from gvsp_server.vision.targets.target import Detection, Target

FEWEST_VIEWS = 4


@dataclass(frozen=True, eq=False)
class View:
    slot: int
    base_from_flange: Pose
    left: Detection

    right: Detection | None = None
    """Used if the target was found in it and the setup has a right camera."""

    tags: Mapping[str, Floats] = field(default_factory=dict)
    """What `detect_tags` found in the left image."""


@dataclass(frozen=True)
class RightCamera:
    lens: Lens
    right_from_left: Pose


@dataclass(frozen=True)
class FourAxis:
    """For a robot that turns its flange about one axis only, along which the views can tell nothing."""

    axis: int
    """Of the flange frame: 0, 1 or 2 for x, y or z."""

    offset_m: float
    """The coordinate along that axis of what the flange carries: the camera, or the middle of the target's face."""


@dataclass(frozen=True)
class Setup:
    target: Target
    lens: Lens
    robot_mounted: bool = True
    right: RightCamera | None = None
    four_axis: FourAxis | None = None

    lens_unknowns: int = 0
    """For a lens from `estimate_lens`: how many of its numbers are refined too, and count towards the errors."""

    view_names: Mapping[int, str] = field(default_factory=dict)
    """What messages call the slots, if not "slot 3"."""

    @property
    def target_size_m(self) -> tuple[float, float]:
        width_m, height_m, _ = (2 * self.target.outline_m[2]).tolist()
        return width_m, height_m

    def name(self, view: View) -> str:
        return self.view_names.get(view.slot, f"slot {view.slot}")


@dataclass(frozen=True)
class LocatedTag:
    id: str

    pose: Pose
    """Of the tag in the frame that carries the target: the base if the camera is on the robot, else the flange."""

    size_m: float
    """The side of the black square."""


@dataclass(frozen=True)
class HandEye:
    pose: Pose
    """`flange_from_camera` for a camera on the robot, else `base_from_camera`."""

    target_pose: Pose
    """`base_from_target` for a camera on the robot, else `flange_from_target`."""

    translation_error_m: float
    rotation_error_deg: float
    """Both are the root mean square distance from the truth that the variance of `pose` lets one expect."""

    reprojection_error_px: float
    """The root mean square over the views that were used, with the poses as reported and the target where it suits."""

    view_errors_px: Mapping[int, float]
    """The same for each slot that was used."""

    tags: tuple[LocatedTag, ...] = ()

    warnings: tuple[str, ...] = ()
    """Sentences for the user, such as which slot was left out and why."""

    refined_lens: Lens | None = None


class Cause(IntEnum):
    """The values are the status codes of the `calibrate` service."""

    TOO_FEW_POSES = 1
    INVALID_RESULT = 2
    INVALID_GRID = 3
    INSUFFICIENT_ROTATION = 4
    SUFFICIENT_ROTATION = 5
    POSES_NOT_DISTINCT = 6


class HandEyeError(ValueError):
    """The text says what is wrong and what to do."""

    def __init__(self, cause: Cause, message: str) -> None:
        super().__init__(message)
        self.cause = cause


class DisagreementError(HandEyeError):
    """The poses do not fit the images, and none of the usual mistakes explains it."""

    def __init__(self, misfit: float) -> None:
        super().__init__(
            Cause.INVALID_RESULT,
            f"The poses disagree with the images, by {misfit:.0%} of the grid's distance. Check that each pose belongs "
            "to its image, the units, the order of the angles or the quaternion, and that nothing has come loose.",
        )
