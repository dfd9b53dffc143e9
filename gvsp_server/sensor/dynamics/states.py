"""The states of rc_dynamics, rc_stereo_ins and rc_slam, and all that leads from one to another.

A row gives the states that an event leads through. An empty one accepts the event and changes nothing, as when a client
asks for what is so already. An event without a row is refused.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum, StrEnum, auto


class Dynamics(StrEnum):
    IDLE = "IDLE"
    WAITING_FOR_INS = "WAITING_FOR_INS"
    WAITING_FOR_INS_AND_SLAM = "WAITING_FOR_INS_AND_SLAM"
    RUNNING = "RUNNING"
    WAITING_FOR_SLAM = "WAITING_FOR_SLAM"
    RUNNING_WITH_SLAM = "RUNNING_WITH_SLAM"
    STOPPING = "STOPPING"
    FATAL = "FATAL"


class Ins(StrEnum):
    IDLE = "IDLE"
    WAITING_FOR_DATA = "WAITING_FOR_DATA"
    RUNNING = "RUNNING"
    FATAL = "FATAL"


class Slam(StrEnum):
    IDLE = "IDLE"
    WAITING_FOR_DATA = "WAITING_FOR_DATA"
    RUNNING = "RUNNING"
    HALTED = "HALTED"
    RESETTING = "RESETTING"
    RESTARTING = "RESTARTING"
    FATAL = "FATAL"


class Event(Enum):
    START = auto()
    START_SLAM = auto()
    STOP = auto()
    STOP_SLAM = auto()
    RESET_SLAM = auto()
    INS_READY = auto()
    INS_STARTS_OVER = auto()
    INS_FAILED = auto()
    SLAM_READY = auto()
    SLAM_HALTED = auto()
    SLAM_RECOVERS = auto()
    SLAM_FAILED = auto()


_D, _S, _E = Dynamics, Slam, Event
_STOPS = (_D.STOPPING, _D.IDLE)
_STARTED = {_E.START: (), _E.STOP: _STOPS, _E.INS_STARTS_OVER: (_D.WAITING_FOR_INS,), _E.INS_FAILED: (_D.FATAL,)}
_WITHOUT_SLAM = {_E.STOP_SLAM: (), _E.RESET_SLAM: ()}


def _with_slam(without: Dynamics) -> dict[Event, tuple[Dynamics, ...]]:
    ends = dict.fromkeys((_E.STOP_SLAM, _E.RESET_SLAM, _E.SLAM_HALTED), (without,))
    troubles = {_E.INS_STARTS_OVER: (_D.WAITING_FOR_INS_AND_SLAM,), _E.SLAM_FAILED: (_D.FATAL,)}
    return {**_STARTED, **ends, **troubles, _E.START_SLAM: ()}


_DYNAMICS: Mapping[Dynamics, Mapping[Event, tuple[Dynamics, ...]]] = {
    _D.IDLE: {
        **_WITHOUT_SLAM,
        _E.START: (_D.WAITING_FOR_INS,),
        _E.START_SLAM: (_D.WAITING_FOR_INS_AND_SLAM,),
        _E.STOP: (),
    },
    _D.WAITING_FOR_INS: {
        **_STARTED,
        **_WITHOUT_SLAM,
        _E.START_SLAM: (_D.WAITING_FOR_INS_AND_SLAM,),
        _E.INS_READY: (_D.RUNNING,),
    },
    _D.RUNNING: {**_STARTED, **_WITHOUT_SLAM, _E.START_SLAM: (_D.WAITING_FOR_SLAM,)},
    _D.WAITING_FOR_INS_AND_SLAM: {**_with_slam(_D.WAITING_FOR_INS), _E.INS_READY: (_D.WAITING_FOR_SLAM,)},
    _D.WAITING_FOR_SLAM: {**_with_slam(_D.RUNNING), _E.SLAM_READY: (_D.RUNNING_WITH_SLAM,)},
    _D.RUNNING_WITH_SLAM: {**_with_slam(_D.RUNNING), _E.SLAM_READY: (), _E.SLAM_RECOVERS: ()},
    _D.FATAL: {_E.STOP: _STOPS, _E.RESET_SLAM: ()},
}

_RESETS = {_E.RESET_SLAM: (_S.RESETTING, _S.IDLE)}
_RESTARTS = (_S.RESTARTING, _S.WAITING_FOR_DATA)
_HALTS = dict.fromkeys((_E.STOP, _E.STOP_SLAM, _E.INS_FAILED, _E.SLAM_HALTED), (_S.HALTED,))
_SLAM: Mapping[Slam, Mapping[Event, tuple[Slam, ...]]] = {  # It follows the events that rc_dynamics accepts.
    _S.IDLE: {**_RESETS, _E.START_SLAM: (_S.WAITING_FOR_DATA,)},
    _S.WAITING_FOR_DATA: {**_RESETS, **_HALTS, _E.SLAM_READY: (_S.RUNNING,), _E.SLAM_FAILED: (_S.FATAL,)},
    _S.RUNNING: {
        **_RESETS,
        **_HALTS,
        _E.INS_STARTS_OVER: (_S.WAITING_FOR_DATA,),
        _E.SLAM_RECOVERS: _RESTARTS,
        _E.SLAM_FAILED: (_S.FATAL,),
    },
    _S.HALTED: {**_RESETS, _E.START_SLAM: _RESTARTS},
    _S.FATAL: {**_RESETS, _E.STOP: (_S.HALTED,)},
}

_INS = {
    _D.IDLE: Ins.IDLE,
    _D.WAITING_FOR_INS: Ins.WAITING_FOR_DATA,
    _D.WAITING_FOR_INS_AND_SLAM: Ins.WAITING_FOR_DATA,
    _D.RUNNING: Ins.RUNNING,
    _D.WAITING_FOR_SLAM: Ins.RUNNING,
    _D.RUNNING_WITH_SLAM: Ins.RUNNING,
    _D.FATAL: Ins.FATAL,
}


@dataclass(frozen=True)
class States:
    dynamics: Dynamics = Dynamics.IDLE
    slam: Slam = Slam.IDLE

    @property
    def ins(self) -> Ins:
        return _INS[self.dynamics]

    @property
    def is_ins_on(self) -> bool:
        return self.ins in (Ins.WAITING_FOR_DATA, Ins.RUNNING)

    @property
    def is_slam_on(self) -> bool:
        return self.slam in (Slam.WAITING_FOR_DATA, Slam.RUNNING)

    def path(self, event: Event) -> "Path | None":
        """None if the event is refused."""
        dynamics = _DYNAMICS[self.dynamics].get(event)
        return None if dynamics is None else Path(self, event, dynamics, _SLAM[self.slam].get(event, ()))


@dataclass(frozen=True)
class Path:
    start: States
    event: Event
    dynamics: tuple[Dynamics, ...]
    slam: tuple[Slam, ...]

    @property
    def end(self) -> States:
        return States((self.start.dynamics, *self.dynamics)[-1], (self.start.slam, *self.slam)[-1])
