"""The steps of a manual calibration, and the views that it has gathered. It does no I/O."""

from dataclasses import dataclass, replace
from enum import Enum, StrEnum, auto

from gvsp_server.vision.recalibration.solver import Fit, Side, View
from gvsp_server.vision.recalibration.stations import MONO_STATIONS, STEREO_STATIONS, Sight, Station, Verification


class State(StrEnum):
    IDLE = auto()
    VERIFY = auto()
    MONO = auto()
    STEREO = auto()
    COMPLETE = auto()
    COMPUTED = auto()


class Event(Enum):
    LAST_VIEW = auto()
    COMPUTE = auto()
    FAIL = auto()
    SAVE = auto()


ENTRIES = State.IDLE, State.VERIFY, State.MONO, State.STEREO
"""A user may go to these from any state."""

TRANSITIONS = {
    (State.MONO, Event.LAST_VIEW): State.STEREO,
    (State.STEREO, Event.LAST_VIEW): State.COMPLETE,
    (State.COMPLETE, Event.COMPUTE): State.COMPUTED,
    (State.COMPLETE, Event.FAIL): State.COMPLETE,
    (State.COMPUTED, Event.FAIL): State.COMPLETE,
    (State.COMPUTED, Event.COMPUTE): State.COMPUTED,  # with the grid's size put right
    (State.COMPUTED, Event.SAVE): State.IDLE,
}

_STATIONS: dict[State, tuple[Station, ...]] = {State.MONO: MONO_STATIONS, State.STEREO: STEREO_STATIONS}
_VIEWS_PER_LENS = len(MONO_STATIONS) // len(Side)


@dataclass(frozen=True, eq=False)
class Procedure:
    state: State = State.IDLE
    mono: tuple[View, ...] = ()
    stereo: tuple[View, ...] = ()
    fit: Fit | None = None

    @property
    def station(self) -> Station | None:
        """Where the grid should be now, in the states that look at it."""
        if self.state in _STATIONS:
            return _STATIONS[self.state][len(self.mono if self.state is State.MONO else self.stereo)]
        return Verification() if self.state is State.VERIFY else None

    @property
    def views(self) -> tuple[View, ...]:
        return self.mono + self.stereo

    @property
    def views_wanted(self) -> int:
        """In all, with those that it has."""
        if self.state in (State.IDLE, State.VERIFY):
            return 0
        return len(MONO_STATIONS if self.state is State.MONO else self.mono) + len(STEREO_STATIONS)

    @property
    def lenses(self) -> tuple[Side, ...]:
        """Those that have had their mono calibration."""
        return tuple(Side)[: len(self.mono) // _VIEWS_PER_LENS]

    def allows(self, event: Event) -> bool:
        return (self.state, event) in TRANSITIONS

    def entering(self, state: State) -> "Procedure":
        """Begins that step anew. The stereo step keeps the views of each camera that has had all of its own."""
        return Procedure(state, self.mono[: len(self.lenses) * _VIEWS_PER_LENS] if state is State.STEREO else ())

    def with_view(self, sight: Sight) -> "Procedure":
        """The grid is in place at the station."""
        assert self.station and self.allows(Event.LAST_VIEW)
        view = {side: sight[side].pixels for side in self.station.sides}
        is_last = self.station is _STATIONS[self.state][-1]
        state = TRANSITIONS[self.state, Event.LAST_VIEW] if is_last else self.state
        if self.state is State.MONO:
            return Procedure(state, (*self.mono, view))
        return Procedure(state, self.mono, (*self.stereo, view))

    def with_fit(self, fit: Fit | None) -> "Procedure":
        """None if the computation has failed."""
        return replace(self, state=TRANSITIONS[self.state, Event.COMPUTE if fit else Event.FAIL], fit=fit)

    def saved(self) -> "Procedure":
        return Procedure(TRANSITIONS[self.state, Event.SAVE])
