"""Starts the filter, feeds it, and decides when it has lost its way."""

import math
from enum import Enum

from gvsp_server.vision.imu import ImuCalibration, ImuNoise, ImuSample
from gvsp_server.vision.ins.deception import Deception
from gvsp_server.vision.ins.estimate import Estimate
from gvsp_server.vision.ins.filter import DISBELIEF, SURPRISE, Filter
from gvsp_server.vision.ins.samples import Samples
from gvsp_server.vision.ins.start import Leg, first_draft, redraft, settle
from gvsp_server.vision.odometry.step import Step
from gvsp_server.vision.pose import Pose

SETTLING_S = 1.0
DOUBTFUL_SETTLING_S = 2.5
"""It takes longer to tell a poor IMU from images that do not show the motion."""

FEWEST_SETTLING_STEPS = 4
LONGEST_SETTLING_LOSS_S = 0.5
"""After a longer one, initialising starts afresh."""

REDRAFTS = (3, 4, 6)
"""After so many pairs the filter starts again from a better first state: in violent motion, it began far off."""

LONGEST_LOSS_S = 3.0
LONGEST_CONTRADICTION_S = 1.0

LARGEST_BIAS_M_S2 = 1.0
"""A start that needs a larger bias of the accelerometer has gone wrong."""


class InsStatus(Enum):
    INITIALIZING = "waits for texture, and finds gravity, the velocity and the gyro's bias"
    RUNNING = "fuses odometry and IMU"
    COASTING = "has the IMU alone"
    FATAL = "has stopped"


class Ins:
    """For each pair, call `advance` with its time and then `fuse` with its odometry.

    The filter never runs ahead of the pairs, so the odometry may be late. `InertialState.advanced` bridges the delay.
    """

    def __init__(self, imu: ImuCalibration) -> None:
        self.status = InsStatus.INITIALIZING
        self.failure = ""
        """Why the status is FATAL."""
        self.settling_s = SETTLING_S
        """For how long it initialises. More time tells gravity better from the accelerometer's bias."""
        self._imu = imu
        self._samples = Samples(imu)
        self._filter: Filter | None = None
        self._readings: tuple[list[ImuSample], ImuNoise] = [], imu.noise
        self._legs: list[Leg] = []
        """Those since the start, while initialising."""
        self._measured_ns = 0
        self._contradictions = 0
        self._deception = Deception()

    def add_sample(self, sample: ImuSample) -> None:
        self._samples.add(sample)

    def advance(self, timestamp_ns: int) -> Pose | None:
        """Goes on to a later time. Gives the camera's move since the last, as `previous_from_camera`, if it knows."""
        if self._filter is None or self.status is InsStatus.FATAL:
            return None
        previous = self._filter.world_from_camera
        self._readings = self._samples.take(self._filter.state.reading, timestamp_ns)
        self._filter.advance(*self._readings)
        move = previous.inverse() @ self._filter.world_from_camera
        is_velocity_known = len(self._legs) != 1
        return move if is_velocity_known else Pose(move.rotation)

    def fuse(self, step: Step) -> tuple[Estimate, ...]:
        """The estimate for that pair. While initialising there is none, and then come those of all pairs so far."""
        if self.status is InsStatus.FATAL:
            return ()
        if self._filter is None:
            self._begin(step)
            return ()
        is_measured = self._measure(self._filter, step)
        if self.status is InsStatus.INITIALIZING:
            return self._initialise(self._filter, step)
        self.status = InsStatus.RUNNING if is_measured else InsStatus.COASTING
        self.failure = self._failure(step)
        if self.failure:
            self.status = InsStatus.FATAL
            return ()
        return (self._filter.estimate(is_measured),)

    @property
    def needs_keyframe(self) -> bool:
        """Whether it waits for a keyframe to start from."""
        return self._filter is None

    def _begin(self, step: Step) -> None:
        reading = self._samples.reading_at(step.timestamp_ns)
        if step.keyframe is None or reading is None or not reading.acceleration_m_s2.any():
            return
        self._filter = first_draft(reading, self._imu.imu_from_camera)
        self._filter.keep_keyframes(step.keyframes_ns)
        self._legs, self._measured_ns = [Leg([], self._imu.noise, step)], step.timestamp_ns

    def _measure(self, filter_: Filter, step: Step) -> bool:
        predicted, surprises = filter_.state, filter_.measure(step.motions)
        self._deception.see(step, predicted, self._readings[0], is_surprise=max(surprises, default=0) > SURPRISE)
        if surprises:
            self._samples.learn(surprises[0])
        is_trusted = not (self._samples.contradict_odometry or self._deception.is_proven)
        is_measured = is_trusted and any(surprise < DISBELIEF for surprise in surprises)
        filter_.keep_keyframes(step.keyframes_ns)
        if is_measured:
            self._measured_ns, self._contradictions = step.timestamp_ns, 0
        elif step.motions:
            self._contradictions += 1
        if self._is_jolted(step):
            filter_.allow_for_jolt()
        return is_measured

    def _is_jolted(self, step: Step) -> bool:
        return self._contradictions > 1 and bool(step.motions)

    def _initialise(self, filter_: Filter, step: Step) -> tuple[Estimate, ...]:
        self._legs.append(Leg(*self._readings, step, self._is_jolted(step)))
        measured_s = (self._measured_ns - filter_.first.timestamp_ns) / 1e9
        is_enough = sum(bool(leg.step.motions) for leg in self._legs[1:]) >= FEWEST_SETTLING_STEPS
        is_lost = self._loss_s(step) > LONGEST_SETTLING_LOSS_S
        needed_s = min(self.settling_s, SETTLING_S) if is_lost else self.settling_s
        if is_enough and measured_s >= max(needed_s, DOUBTFUL_SETTLING_S * self._samples.are_doubted):
            self._filter, estimates = settle(filter_, self._legs)
            if math.hypot(*self._filter.state.accelerometer_bias_m_s2) < LARGEST_BIAS_M_S2:
                self.status, self._legs = InsStatus.RUNNING, []
                return estimates
            self._draft_anew(None)
        elif is_lost:
            self._draft_anew(None)
        elif len(self._legs) in REDRAFTS:
            self._draft_anew(redraft(filter_, self._legs))
        return ()

    def _draft_anew(self, draft: Filter | None) -> None:
        """What surprised the old draft was not the IMU's fault."""
        self._filter, self._deception = draft, Deception()
        self._samples.trust_anew()

    def _loss_s(self, step: Step) -> float:
        return (step.timestamp_ns - self._measured_ns) / 1e9

    def _failure(self, step: Step) -> str:
        if self._samples.silence_s(step.timestamp_ns) > LONGEST_LOSS_S:
            return f"the IMU gave no sample for {LONGEST_LOSS_S:g} s"
        is_lost = self._loss_s(step) > (
            LONGEST_CONTRADICTION_S if self._samples.contradict_odometry else LONGEST_LOSS_S
        )
        if self._deception.is_proven or (is_lost and self._contradictions > 2):
            return "odometry and IMU contradicted each other; does all that the images show move with the rig?"
        return f"the images showed too little texture for {LONGEST_LOSS_S:g} s" if is_lost else ""
