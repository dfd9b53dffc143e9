"""What the camera asks of every source of images."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

from gvsp_server.vision.calibration import StereoCalibration
from gvsp_server.vision.images import Image8
from gvsp_server.vision.imu import ImuCalibration, ImuSample


@dataclass(frozen=True)
class Head:
    """What differs between the camera models."""

    baseline_m: float
    colour: bool


@dataclass(frozen=True)
class Exposure:
    """The imagers' settings for one frame. The defaults are those under which a recorded image comes out unchanged."""

    time_s: float = 0.005
    gain_db: float = 0.0
    red_ratio: float = 1.2
    blue_ratio: float = 2.4

    projector_share: float = 0.0
    """The share of the exposure time during which the projector is lit. Sources without a projector ignore it."""

    hdr: bool = False
    """Whether highlights are compressed instead of clipped."""


@dataclass(frozen=True)
class RawPair:
    """Images before rectification: RGB from a colour head, else grey. Nobody writes to them afterwards."""

    left: Image8
    right: Image8 | None

    time_ns: int | None = None
    """When they were taken, if the source keeps its own pace and so cannot take them at the time asked for."""


class Imu(ABC):
    """Its times are those of `Source.capture`, in nanoseconds. Any thread may use it."""

    calibration: ImuCalibration
    is_on: bool = False

    def start(self, time_ns: int) -> None:
        """From now on the images agree with the samples: a recording keeps its pace, a simulated rig its inertia."""
        self.is_on = True

    def stop(self) -> None:
        self.is_on = False

    @abstractmethod
    def samples(self, after_ns: int, until_ns: int) -> list[ImuSample]:
        """Those with `after_ns < timestamp_ns <= until_ns`, oldest first: at once, and the same if asked again."""

    @abstractmethod
    def has_jumped(self, after_ns: int, until_ns: int) -> bool:
        """Whether the rig changed its place in that span unfelt by the IMU, as when a recording starts over."""


class Source(ABC):
    """Stands in for the two imagers. Making one is quick; slow set-up belongs in `prepare`."""

    description: str
    """For the start-up message, such as "12 pairs from frames/"."""

    calibration: StereoCalibration
    """Size and geometry of the raw images; an ideal one if they are rectified already."""

    is_stereo: bool = True
    """False if there is no right image."""

    is_exposed: bool = True
    """True if some other camera has exposed and balanced the images, so that the automatics can leave them be."""

    has_projector: bool = False
    """True if `Exposure.projector_share` has an effect."""

    imu: Imu | None = None

    no_imu_reason: str = "it has no IMU; use the simulated room or a recording in the EuRoC layout"
    """What to tell someone who needs one."""

    def prepare(self) -> None:  # noqa: B027 - most sources have nothing to prepare
        """Does the slow part of the set-up. Called once, on the camera's thread, before the first capture."""

    @abstractmethod
    def capture(self, time_s: float, exposure: Exposure, *, with_right: bool) -> RawPair:
        """Takes the next frame, `time_s` after the device started. Raises `UserError` if the input has gone bad."""

    def next_frame_ns(self, after_ns: int) -> int | None:
        """When the first frame after that time is due, while the source keeps its own pace. Else any time will do."""
        return None

    def close(self) -> None:  # noqa: B027 - most sources hold nothing
        """Releases files, devices and threads."""
