"""The hand-eye calibration node. Its status codes are the manual's."""

import logging
import threading
from collections.abc import Mapping
from dataclasses import replace

from gvsp_server.errors import UserError
from gvsp_server.sensor.camera import StereoCamera
from gvsp_server.sensor.hand_eye import document
from gvsp_server.sensor.hand_eye.messages import (
    CalibrationReply,
    CalibrationRequest,
    PoseReply,
    PoseRequest,
    PosesReply,
    Reply,
    SlotsRequest,
    StoredPose,
    pose_of,
)
from gvsp_server.sensor.hand_eye.slots import SLOT_COUNT, Slot
from gvsp_server.sensor.node import Node, Parameter, Values
from gvsp_server.sensor.services import service
from gvsp_server.sensor.snapshots import MOST_EXPOSURES, Snapshot
from gvsp_server.sensor.system.folder import StateFolder
from gvsp_server.sensor.system.records import Record
from gvsp_server.sources.room.source import RoomSource
from gvsp_server.vision.hand_eye.problem import FEWEST_VIEWS, FourAxis, HandEye, HandEyeError, Setup, View
from gvsp_server.vision.pose import Pose
from gvsp_server.vision.targets.grid import Grid
from gvsp_server.vision.targets.tags import parse_tag_ids

log = logging.getLogger(__name__)

_MAX_TAG_IDS_LENGTH = 1024


class HandEyeCalibration(Node, name="rc_hand_eye_calibration"):
    """Finds the camera's pose on a robot, or beside one, from images of the grid and the robot's poses."""

    grid_width = Parameter(0.0, range=(0.0, 10.0), unit="m", doc="The width of the grid, over its outer squares.")
    grid_height = Parameter(0.0, range=(0.0, 10.0), unit="m", doc="The height of the grid, over its outer squares.")
    robot_mounted = Parameter(True, doc="Whether the robot carries the camera. Otherwise it carries the grid.")
    tag_ids = Parameter("", doc="AprilTags that are located too, such as 36h11_5, with commas between.")
    tcp_offset = Parameter(
        0.0,
        range=(-10.0, 10.0),
        unit="m",
        doc="How far along tcp_rotation_axis from the TCP the camera lies, or the face of a grid that is carried.",
    )
    tcp_rotation_axis = Parameter(
        -1, range=(-1, 2), doc="The only axis that the TCP turns about: 0 for x, 1 for y, 2 for z; or -1 for any."
    )

    def __init__(self, camera: StereoCamera, folder: StateFolder | None) -> None:
        super().__init__()
        self._camera = camera
        self._workcell = camera.source.workcell if isinstance(camera.source, RoomSource) else None
        self._record = Record(folder, document.FILE, document.FORMAT)
        self.saved = self._result = self._record.load(document.from_document)
        self.slots: Mapping[int, Slot] = {}
        """Never changed, only replaced, so any thread may read it."""
        self._working = threading.RLock()
        camera.rectification.on_recalibration.append(self._start_over_with_new_camera)

    @property
    def is_running(self) -> bool:
        return bool(self.slots)

    def with_values(self, values: Values) -> Values:
        whole = super().with_values(values)
        if len(whole["tag_ids"]) > _MAX_TAG_IDS_LENGTH:
            raise ValueError(f"tag_ids takes up to {_MAX_TAG_IDS_LENGTH} characters")
        try:
            parse_tag_ids(whole["tag_ids"])
        except ValueError as error:
            raise ValueError(f"tag_ids: {error}") from None
        return whole

    def keep(self, calibration: CalibrationReply | None) -> None:
        """Makes it the saved one. Raises `OSError`, and then nothing has changed."""
        with self._working:
            if calibration is None:
                self._record.remove()
            else:
                self._record.save(stored := document.to_document(calibration))
                calibration = document.from_document(stored)
            self.saved = self._result = calibration

    @service
    def set_pose(self, request: PoseRequest) -> PoseReply:
        """Stores the robot's pose in a slot, with an image of the grid that is taken now."""
        with self._working:
            reply = self._record_pose(request)
        log.log(logging.INFO if reply.success else logging.WARNING, "slot %d: %s", request.slot, reply.message)
        return reply

    @service
    def get_poses(self) -> PosesReply:
        """Gives the stored poses."""
        ids = parse_tag_ids(self.tag_ids)
        poses = tuple(
            StoredPose(number, slot.pose, slot.grid.overexposed, tuple(sorted(slot.tags(ids))))
            for number, slot in sorted(self.slots.items())
        )
        return PosesReply(True, 0 if poses else 1, f"{len(poses) or 'no'} poses are stored", poses)

    @service
    def delete_poses(self, request: SlotsRequest) -> Reply:
        """Deletes the poses and images in these slots."""
        if not request.slots:
            return Reply(True, 1, "no slots are given, so nothing is deleted")
        with self._working:
            self.slots = {number: slot for number, slot in self.slots.items() if number not in request.slots}
            return Reply(True, 0, f"the poses are deleted, and {len(self.slots)} remain")

    @service
    def reset_calibration(self) -> Reply:
        """Deletes all poses and images, and goes back to the saved calibration."""
        with self._working:
            self.slots, self._result = {}, self.saved
        return Reply(True, 0, "all poses are deleted")

    @service
    def calibrate(self) -> CalibrationReply:
        """Computes the calibration from the stored poses. It counts once it is saved."""
        with self._working:
            values, self._result = self.values, None
            try:
                solution = self._solve(values)
            except HandEyeError as error:
                log.warning("calibration has failed: %s", error)
                return CalibrationReply(False, int(error.cause), str(error), robot_mounted=values["robot_mounted"])
            result = self._result = CalibrationReply.of(solution, robot_mounted=values["robot_mounted"])
        level = logging.WARNING if solution.warnings else logging.INFO
        errors = result.translation_error_meter * 1000, result.rotation_error_degree
        log.log(level, "%s The expected errors are %.3f mm and %.4f°.", result.message, *errors)
        return result

    @service
    def save_calibration(self) -> Reply:
        """Keeps the result across reboots and updates, and deletes all poses and images."""
        with self._working:
            if self._result is None:
                return Reply(False, 2, "there is no result to save; call calibrate first")
            return self._save(self._result)

    @service
    def get_calibration(self) -> CalibrationReply:
        """Gives the saved calibration."""
        missing = "no calibration is saved; call calibrate and save_calibration, or set_calibration"
        return self.saved or CalibrationReply(False, 2, missing, robot_mounted=self.robot_mounted)

    @service
    def set_calibration(self, request: CalibrationRequest) -> Reply:
        """Saves a calibration that was found elsewhere."""
        try:
            calibration = document.from_document(document.to_document(request.as_reply()))
        except ValueError as error:
            return Reply(False, 12, str(error))
        with self._working:
            return self._save(calibration)

    @service
    def remove_calibration(self) -> Reply:
        """Removes the saved calibration, and deletes all poses and images."""
        with self._working:
            was_saved = self.saved is not None
            try:
                self.keep(None)
            except OSError as error:
                log.error("the calibration cannot be removed: %s", error.strerror)
                return Reply(False, 2, f"cannot remove the calibration from the state folder: {error.strerror}")
            self.slots = {}
        if not was_saved:
            return Reply(True, 1, "no calibration was saved")
        log.info("the calibration is removed")
        return Reply(True, 0, "the calibration is removed")

    @service
    def delete_calibration(self) -> Reply:
        """Is another name for remove_calibration."""
        return self.remove_calibration()

    def _record_pose(self, request: PoseRequest) -> PoseReply:
        if request.slot >= SLOT_COUNT:
            return PoseReply(False, 13, f"there is no slot {request.slot}; they go from 0 to {SLOT_COUNT - 1}")
        try:
            base_from_flange = pose_of(request.pose)
        except ValueError as error:
            return PoseReply(False, 12, str(error))
        if refusal := self._let_simulated_robot_follow(request.slot, base_from_flange):
            return PoseReply(False, 4, refusal)
        try:
            snapshot = self._take_snapshot()
        except UserError as error:
            return PoseReply(False, 8, f"there is no image: {error}")
        grid = Grid().detect(snapshot.left)
        glare = "; parts of the grid are overexposed" if grid.overexposed else ""
        if not grid.found:
            advice = f"; {text}" if self._workcell and (text := self._workcell.advice()) else ""
            return PoseReply(False, 4, f"the grid was not detected: {grid.problem}{glare}{advice}", grid.overexposed)
        slot = Slot(request.pose, snapshot.left, grid)
        slot.tags(parse_tag_ids(self.tag_ids))  # now, or `calibrate` would have to search all images at once
        self.slots = {**self.slots, request.slot: slot}
        if (missing := FEWEST_VIEWS - len(self.slots)) > 0:
            return PoseReply(True, 1, f"the pose is stored; record at least {missing} more{glare}", grid.overexposed)
        return PoseReply(True, 3, f"the pose is stored, and {len(self.slots)} are enough{glare}", grid.overexposed)

    def _take_snapshot(self) -> Snapshot:
        most = 1 if self._camera.source.is_exposed else MOST_EXPOSURES  # a recording moves on with every exposure
        return self._camera.pairs.snapshots.take(self._camera.stage, with_right=False, most_exposures=most)

    def _let_simulated_robot_follow(self, slot: int, base_from_flange: Pose) -> str | None:
        if self._workcell:
            try:
                self._workcell.follow(slot, base_from_flange)
            except ValueError as error:
                return f"the simulated robot cannot follow: {error}"
        return None

    def _solve(self, values: Values) -> HandEye:
        from gvsp_server.vision.hand_eye.solver import calibrate

        slots, ids, axis = sorted(self.slots.items()), parse_tag_ids(values["tag_ids"]), values["tcp_rotation_axis"]
        views = [View(number, pose_of(slot.pose), slot.grid, tags=slot.tags(ids)) for number, slot in slots]
        setup = Setup(
            Grid(values["grid_width"], values["grid_height"]),
            self._camera.geometry.lens,
            values["robot_mounted"],
            four_axis=None if axis < 0 else FourAxis(axis, values["tcp_offset"]),
        )
        result = calibrate(views, setup)
        unseen = [f"The tag {tag_id} is in no image." for tag_id in ids if not any(tag_id in v.tags for v in views)]
        return replace(result, warnings=(*result.warnings, *unseen))

    def _save(self, calibration: CalibrationReply) -> Reply:
        try:
            self.keep(calibration)
        except OSError as error:
            log.error("the calibration cannot be saved: %s", error.strerror)
            return Reply(False, 1, f"cannot write the state folder: {error.strerror}")
        self.slots = {}
        log.info("the calibration is saved")
        return Reply(True, 0, "the calibration is saved")

    def _start_over_with_new_camera(self) -> None:
        if self.slots or self.saved:
            log.warning("the camera has a new calibration: stored poses are deleted, and a saved result may be wrong")
        self.reset_calibration()
