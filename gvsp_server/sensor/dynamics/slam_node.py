"""The SLAM node (manual, section 6.6): its trajectory and its map. rc_dynamics starts and stops it."""

import logging
from array import array
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from gvsp_server.sensor.dynamics import trajectories
from gvsp_server.sensor.dynamics.control import Control
from gvsp_server.sensor.dynamics.responses import WRONG_STATE, Transition
from gvsp_server.sensor.dynamics.states import Event, Path
from gvsp_server.sensor.dynamics.states import Slam as SlamState
from gvsp_server.sensor.dynamics.trajectories import Section, TrajectoryResponse
from gvsp_server.sensor.node import NOT_STORED, Node, Parameter
from gvsp_server.sensor.services import Outcome, ReturnCode, service
from gvsp_server.sensor.system.folder import StateFolder
from gvsp_server.vision.trajectory import Trajectory

if TYPE_CHECKING:
    from gvsp_server.vision.slam.maps import Map
    from gvsp_server.vision.slam.slam import Slam

log = logging.getLogger(__name__)

MAP_FILE = "slam.map"
_NO_MAP, _BAD_MAP, _NOTHING_TO_REMOVE = -4, -5, 101


@dataclass(frozen=True)
class Session:
    slam: "Slam"
    timestamps_ns: "array[int]"
    """What the device's clock read at each of its poses. A stamp is here before its pose is there."""


class SlamNode(Node, name="rc_slam"):
    """Corrects the INS's drift by the places that it sees again."""

    autorecovery = Parameter(
        True, doc="Whether, after a fatal error, it keeps the corrected position and begins a new map."
    )
    halt_on_low_memory = Parameter(True, doc="Whether it halts when its memory runs low, rather than use that up.")
    memory_limit = Parameter(
        256, range=(1, 256), unit="MiB", doc="What map and trajectory may take, from the next start of SLAM."
    )

    def __init__(self, control: Control, now_ns: Callable[[], int]) -> None:
        super().__init__()
        self._control, self._now_ns = control, now_ns
        self.session: Session | None = None
        self.loaded_map: Map | None = None
        self.folder: StateFolder | None = None
        """Where the map is saved."""
        control.on_change.append(self._follow)

    @property
    def is_running(self) -> bool:
        return self._control.states.is_slam_on

    def status(self) -> Mapping[str, object]:
        session = self.session
        return {
            "state": self._control.states.slam,
            "trajectory_poses": session.slam.trajectory_poses if session else 0,
            "map_frames": session.slam.map_frames if session else len(self.loaded_map or ()),
        }

    idle_status = status

    @service
    def reset(self) -> Transition:
        """Stops SLAM if it runs, and forgets its trajectory and its map, also a loaded one."""
        path = self._control.tell(Event.RESET_SLAM)
        assert path
        return Transition(True, path.slam[0])

    @service
    def get_trajectory(self, section: Section) -> TrajectoryResponse:
        """Gives the left camera's poses. A relative time counts from the start, or if negative from the end."""
        session = self.session
        whole = session.slam.trajectory() if session else Trajectory.of(())
        timestamps_ns = np.array(session.timestamps_ns[: len(whole)] if session else (), np.int64)
        return trajectories.answer(section, whole, timestamps_ns, self._now_ns())

    @service
    def save_map(self) -> Outcome:
        """Keeps the map, but not the trajectory, across reboots. SLAM must be RUNNING or HALTED."""
        session, state = self.session, self._control.states.slam
        if state not in (SlamState.RUNNING, SlamState.HALTED):
            return _failure(WRONG_STATE, f"rc_slam is {state}, and saves its map only while RUNNING or HALTED")
        if not (session and (frames := session.slam.map())):
            return _failure(_NO_MAP, "the map is empty, and would replace the saved one")
        return self._with_folder(lambda folder: folder.write(MAP_FILE, frames.to_bytes()))

    @service
    def load_map(self) -> Outcome:
        """Has SLAM start with the saved map, until reset. SLAM must be IDLE."""
        return self._unless_idle() or self._with_folder(self._load)

    @service
    def remove_map(self) -> Outcome:
        """Deletes the saved map."""
        return self._with_folder(_remove)

    def _follow(self, path: Path) -> None:
        if path.event is Event.RESET_SLAM:
            self.session = self.loaded_map = None
        elif SlamState.RESTARTING in path.slam:
            self.session = None

    def _unless_idle(self) -> Outcome | None:
        if (state := self._control.states.slam) is SlamState.IDLE:
            return None
        return _failure(WRONG_STATE, f"rc_slam is {state}, and loads a map only while IDLE; call reset first")

    def _with_folder(self, action: Callable[[StateFolder], Outcome | None]) -> Outcome:
        if self.folder is None:
            return _failure(NOT_STORED, "the device has no state folder")
        try:
            return action(self.folder) or Outcome()
        except OSError as error:
            return _failure(NOT_STORED, f"cannot use {MAP_FILE} in the state folder: {error.strerror}")

    def _load(self, folder: StateFolder) -> Outcome | None:
        from gvsp_server.vision.slam.maps import MAX_MAP_BYTES, Map, MapError

        try:
            with (folder.path / MAP_FILE).open("rb") as file:
                loaded = Map.from_bytes(file.read(MAX_MAP_BYTES + 1))
        except FileNotFoundError:
            return _failure(_NO_MAP, "no map is saved")
        except MapError as error:
            return _failure(_BAD_MAP, f"{MAP_FILE}: {error}")
        with self._control.lock:
            if not (refusal := self._unless_idle()):
                self.loaded_map = loaded
        return refusal


def _remove(folder: StateFolder) -> Outcome | None:
    if not (folder.path / MAP_FILE).exists():
        return Outcome(ReturnCode(_NOTHING_TO_REMOVE, "no map was saved"))
    folder.remove(MAP_FILE)
    return None


def _failure(code: int, message: str) -> Outcome:
    log.warning("%s", message)
    return Outcome(ReturnCode(code, message))
