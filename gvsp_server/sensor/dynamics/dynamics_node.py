"""The node that starts and stops the others (manual, section 6.3)."""

import logging
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from gvsp_server.sensor.dynamics.control import Control
from gvsp_server.sensor.dynamics.messages import CAMERA, COVARIANCES, IMU
from gvsp_server.sensor.dynamics.responses import WRONG_STATE, StampedPose, Transition
from gvsp_server.sensor.dynamics.states import Event
from gvsp_server.sensor.licence import Licence
from gvsp_server.sensor.node import Node, Parameter
from gvsp_server.sensor.services import Placement, ReturnCode, Time, service
from gvsp_server.sources.source import Source
from gvsp_server.vision.pose import Pose

log = logging.getLogger(__name__)

_NO_IMU, _NO_LICENCE = -3, -9
_LICENCES = {Event.START: ("svo", "fusion"), Event.START_SLAM: ("svo", "fusion", "slam")}


@dataclass(frozen=True)
class Transform:
    parent: str
    name: str
    pose: StampedPose
    return_code: ReturnCode


class DynamicsNode(Node, name="rc_dynamics"):
    """Controls odometry, INS and SLAM."""

    covariance = Parameter(
        "Off",
        choices=COVARIANCES,
        doc="The covariances in Dynamics messages. Any make them longer than the 512 bytes that rc_dynamics_api reads.",
    )

    def __init__(self, control: Control, source: Source, licence: Licence, now_ns: Callable[[], int]) -> None:
        super().__init__()
        self._control, self._source, self._licence, self._now_ns = control, source, licence, now_ns

    def status(self) -> Mapping[str, object]:
        return {"state": self._control.states.dynamics}

    @service
    def start(self) -> Transition:
        """Starts the stereo INS."""
        return self._go(Event.START)

    @service
    def start_slam(self) -> Transition:
        """Starts SLAM, and the stereo INS unless that runs."""
        return self._go(Event.START_SLAM)

    @service
    def stop(self) -> Transition:
        """Stops the stereo INS and SLAM, which keeps its trajectory. This is the way out of FATAL."""
        return self._go(Event.STOP)

    @service
    def stop_slam(self) -> Transition:
        """Stops SLAM, which keeps its trajectory. The stereo INS goes on."""
        return self._go(Event.STOP_SLAM)

    @service
    def restart(self) -> Transition:
        """Does stop, then start."""
        return self._go(Event.STOP, Event.START)

    @service
    def restart_slam(self) -> Transition:
        """Does stop, then start_slam."""
        return self._go(Event.STOP, Event.START_SLAM)

    @service
    def get_cam2imu_transform(self) -> Transform:
        """Gives the pose of the left camera in the IMU's frame, in any state."""
        imu = self._source.imu
        pose = StampedPose(Time.of(self._now_ns()), Placement.of(imu.calibration.imu_from_camera if imu else Pose()))
        return Transform(IMU, CAMERA, pose, self._lack_of_imu() or ReturnCode())

    def warn_without_imu(self) -> None:
        if lack := self._lack_of_imu():
            log.warning("a stream has a destination, but will stay silent: %s", lack.message)

    def _go(self, *events: Event) -> Transition:
        """Answers with the first state that it enters."""
        with self._control.lock:
            state = self._control.states.dynamics
            refusal = self._obstacle_to(events[-1])
            if not (refusal or self._control.states.path(events[0])):
                refusal = ReturnCode(WRONG_STATE, f"rc_dynamics is {state}, which only stop or a restart leaves")
            if refusal:
                log.error("cannot %s: %s", events[-1].name.lower(), refusal.message)
                return Transition(False, state, refusal)
            entered = [entered for event in events if (path := self._control.tell(event)) for entered in path.dynamics]
        return Transition(True, entered[0] if entered else state)

    def _obstacle_to(self, event: Event) -> ReturnCode | None:
        if event not in _LICENCES:
            return None
        lacking = [component for component in _LICENCES[event] if not getattr(self._licence, component)]
        return ReturnCode(_NO_LICENCE, f"there is no licence for {lacking[0]}") if lacking else self._lack_of_imu()

    def _lack_of_imu(self) -> ReturnCode | None:
        source = self._source
        return (
            None if source.imu else ReturnCode(_NO_IMU, f"the source is {source.description}: {source.no_imu_reason}")
        )
