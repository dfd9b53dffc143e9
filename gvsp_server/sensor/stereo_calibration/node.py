"""The camera calibration node. The manual names a few of its parameters and services, and leaves their meaning open."""

import logging
import math
import threading
import time
from collections.abc import Mapping
from dataclasses import replace

from gvsp_server.errors import UserError
from gvsp_server.sensor.camera import StereoCamera
from gvsp_server.sensor.node import NOT_STORED, Node, Parameter
from gvsp_server.sensor.services import Outcome, ReturnCode, service
from gvsp_server.sensor.stereo_calibration.adjustments import Adjustments
from gvsp_server.sensor.stereo_calibration.messages import (
    InForce,
    Progress,
    Result,
    Rig,
    Saving,
    StateChange,
    progress_of,
)
from gvsp_server.sensor.stereo_calibration.procedure import ENTRIES, Event, Procedure, State
from gvsp_server.sensor.stereo_calibration.self_calibration import SelfCalibration
from gvsp_server.vision.images import Image8
from gvsp_server.vision.recalibration.doubts import doubts_about
from gvsp_server.vision.recalibration.solver import Side, calibrate
from gvsp_server.vision.recalibration.stations import Setup, Sight, problem_at
from gvsp_server.vision.targets.grid import Grid

log = logging.getLogger(__name__)

INVALID, FAILED, REFUSED, NOT_NOW, DOUBTFUL = -1, -3, -4, -8, 101
_GRID_SIDE_M = (0.02, 5.0)
_ABANDONED_S = 60.0
_REPEAT_HAND_EYE = "a hand-eye calibration from before may be invalid now, and should be repeated"


class CameraCalibration(Node, name="rc_stereocalib"):
    """Verifies and renews the stereo calibration with a grid, and keeps the rows in line by itself."""

    grid_width = Parameter(Grid.width_m, range=_GRID_SIDE_M, unit="m", doc="The grid's width, over the outer squares.")
    grid_height = Parameter(Grid.height_m, range=_GRID_SIDE_M, unit="m", doc="The grid's height, likewise.")
    snap = Parameter(True, doc="Whether look_for_grid keeps the view when the grid is in place.")
    sensitive_area_size = Parameter(
        0.05, range=(0.01, 0.1), doc="The radius of the sensitive areas, as a share of the image's width."
    )
    self_calibration = Parameter(True, doc="Whether rows that are out of line are corrected automatically.")
    self_calibration_period = Parameter(
        5.0, range=(0.1, 3600.0), unit="s", doc="The time between two of self-calibration's looks at the rows."
    )

    def __init__(self, camera: StereoCamera, *, may_self_calibrate: bool) -> None:
        super().__init__()
        self._camera, self._rectification = camera, camera.rectification
        self._procedure = Procedure()
        self._stepping = threading.Lock()
        self._sight: Sight | None = None
        self._looked_s = -math.inf
        self._self_calibration = SelfCalibration(camera.rectification, self._self_period_s)
        self.healths.append(self._self_calibration.stage.health)
        if not may_self_calibrate:
            self.adapt(CameraCalibration.self_calibration, default=False, choices=(False,))

    def start(self) -> None:
        self._self_calibration.stage.start()

    def close(self) -> None:
        self._self_calibration.stage.stop()

    @property
    def is_running(self) -> bool:
        return self._procedure.state is not State.IDLE

    def idle_status(self) -> Mapping[str, object]:
        return {"state": self._procedure.state.value, "origin": self._origin, **self._rectification.status()}

    def status(self) -> Mapping[str, object]:
        progress = self._progress()
        values = {
            name: getattr(progress, name) for name in ("pose_name", "poses_done", "poses_total", "problem", "error")
        }
        for name, overlay in (("squares_left", progress.left), ("squares_right", progress.right)):
            values[name] = overlay and sum(square.found for square in overlay.squares)
        return {**self.idle_status(), **{name: value for name, value in values.items() if value is not None}}

    @service
    def change_state(self, change: StateChange) -> Outcome:
        """Begins the step verify, mono or stereo, or gives up with idle. Going to stereo skips the rest of mono."""
        if change.state not in ENTRIES:
            return Outcome(
                ReturnCode(INVALID, f"the state must be one of {', '.join(ENTRIES)}, not {change.state!r:.40}")
            )
        with self._stepping:
            self._procedure, self._sight = self._procedure.entering(State(change.state)), None
        return Outcome()

    @service
    def look_for_grid(self) -> Progress:
        """Takes a pair, keeps the view if the grid is in place, and tells where the grid is and should be next."""
        return self.look()[0]

    def look(self) -> tuple[Progress, tuple[Image8, ...]]:
        """With the raw images that the overlays belong to, if any were taken."""
        with self._stepping:
            if not (station := self._procedure.station):
                return self._progress(), ()
            self._looked_s = time.monotonic()
            try:
                raw = self._camera.pairs.snapshots.take(self._camera.stage, with_right=True).raw
            except UserError as error:
                self._sight = None
                return replace(self._progress(), problem=str(error), return_code=ReturnCode(FAILED, str(error))), ()
            assert raw.right is not None
            setup = self._setup()
            self._sight = sight = {Side.LEFT: setup.grid.detect(raw.left), Side.RIGHT: setup.grid.detect(raw.right)}
            if self.snap and self._procedure.allows(Event.LAST_VIEW) and not problem_at(station, setup, sight):
                self._procedure = self._procedure.with_view(sight)
                log.info("took the view %s", station.name)
            return self._progress(), (raw.left, raw.right)

    @service
    def compute_calibration(self) -> Result:
        """Computes a calibration from the views that were taken. It does not apply until it is saved."""
        with self._stepping:
            if not (procedure := self._procedure).allows(Event.COMPUTE):
                return Result(
                    ReturnCode(NOT_NOW, f"views are missing in the state {procedure.state}; see look_for_grid")
                )
            setup = self._setup()
            try:
                fit = calibrate(setup.rig, setup.grid.points_m, procedure.views, procedure.lenses)
                self._rectification.rectifier_for(Adjustments(fit.rig))
            except ValueError as error:
                self._procedure = procedure.with_fit(None)
                return Result(ReturnCode(FAILED, f"the views give no usable calibration: {error}"))
            self._procedure = procedure.with_fit(fit)
        doubts = doubts_about(fit, self._rectification.factory)
        log.info("computed a calibration from %d views, with an error of %.2f px", len(procedure.views), fit.error_px)
        for doubt in doubts:
            log.warning("%s", doubt)
        return Result(ReturnCode(DOUBTFUL if doubts else 0, "; ".join(doubts)), Rig.of(fit.rig), fit.error_px, doubts)

    @service
    def save_calibration(self, saving: Saving) -> Outcome:
        """Applies the computed calibration, and keeps it across reboots. A doubtful one needs force."""
        with self._stepping:
            if not (self._procedure.allows(Event.SAVE) and (fit := self._procedure.fit)):
                return Outcome(ReturnCode(NOT_NOW, "there is nothing to save before compute_calibration"))
            if not saving.force and (doubts := doubts_about(fit, self._rectification.factory)):
                return Outcome(ReturnCode(REFUSED, f"{'; '.join(doubts)}. To save it all the same, set force"))
            code = self._put_in_force(Adjustments(fit.rig, fit.error_px), "the new calibration")
            if code.value >= 0:
                self._procedure = self._procedure.saved()
        return Outcome(code)

    @service
    def get_calibration(self) -> InForce:
        """Gives the calibration in force, with the corrections of self-calibration."""
        adjustments = self._rectification.adjustments
        rig = adjustments.applied_to(self._rectification.factory)
        return InForce(Rig.of(rig), self._origin, adjustments.error_px if adjustments.manual else None)

    @service
    def remove_calibration(self) -> Outcome:
        """Goes back to the factory's calibration, without the corrections of self-calibration."""
        return Outcome(self._put_in_force(Adjustments(), "the factory's calibration"))

    @property
    def _origin(self) -> str:
        return "manual" if self._rectification.adjustments.manual else "factory"

    def _self_period_s(self) -> float:
        """It holds still while the user measures."""
        is_in_use = self.is_running and time.monotonic() - self._looked_s < _ABANDONED_S
        return self.self_calibration_period if self.self_calibration and not is_in_use else math.inf

    def _setup(self) -> Setup:
        rig = self._rectification.calibration
        return Setup(rig, Grid(self.grid_width, self.grid_height), self.sensitive_area_size * rig.size.width)

    def _progress(self) -> Progress:
        rectified_from_left = self._rectification.rectifier.rectified_from_left
        return progress_of(self._procedure, self._setup(), self._sight, rectified_from_left)

    def _put_in_force(self, adjustments: Adjustments, what: str) -> ReturnCode:
        with self._rectification.changing:
            is_change = adjustments.manual != self._rectification.adjustments.manual
            try:
                self._rectification.save(adjustments)
            except OSError as error:
                return ReturnCode(NOT_STORED, f"cannot write the state folder: {error.strerror}")
            log.info("%s applies from now on", what)
            self._rectification.apply(adjustments)
        return ReturnCode(0, _REPEAT_HAND_EYE if is_change else "")
