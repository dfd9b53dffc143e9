"""Lends the simulated rig to a wizard. The device remembers how it stood, since the tab may be closed meanwhile."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any
from weakref import WeakKeyDictionary

from gvsp_server.sources.room.motion import STILL, Motion, Still, centre_of
from gvsp_server.sources.room.plates import GridPrint
from gvsp_server.sources.room.source import RoomSource
from gvsp_server.sources.source import Source
from gvsp_server.web.bodies import json_object
from gvsp_server.web.routes import Call, Routes
from gvsp_server.web.schemas import closed_record, one_of
from gvsp_server.web.sim.simulator import simulator
from gvsp_server.web.sim.validation import validated

ROUTES = Routes("gui")

_HAND_EYE = "hand-eye"
_WANTED = closed_record(borrower=one_of("camera-calibration", _HAND_EYE))
_NOTHING = closed_record()


@dataclass(frozen=True)
class Loan:
    borrower: str
    """The page that asked last."""
    motion: Motion
    """From before the first asked."""
    has_robot: bool


_loans: WeakKeyDictionary[Source, Loan] = WeakKeyDictionary()


def loan_of(source: Source) -> Loan | None:
    """It counts only while the grid is there: whoever takes that away has taken over."""
    plates = source.workcell.plates() if isinstance(source, RoomSource) else ()
    return _loans.get(source) if any(isinstance(plate.print, GridPrint) for plate in plates) else None


@ROUTES.add("PUT", "/wizards/rig", response=_NOTHING, body=_WANTED)
def borrow_rig(call: Call) -> Any:
    """Notes the simulated rig's pose and motion, and holds it still."""
    source, borrower = simulator(call), validated(json_object(), _WANTED, "loan")["borrower"]
    earlier = loan_of(source) or Loan(borrower, source.motion, has_robot=False)
    _loans[source] = Loan(borrower, earlier.motion, earlier.has_robot or borrower == _HAND_EYE)
    if not isinstance(source.motion, Still):
        source.change_motion(STILL, at_s=call.system.sensor.camera.scene_time_s())
    return {}


@ROUTES.add("DELETE", "/wizards/rig", response=_NOTHING)
def give_rig_back(call: Call) -> Any:
    """Takes a wizard's grid and robot away, and restores the rig's pose and motion."""
    source, now_s = simulator(call), call.system.sensor.camera.scene_time_s()
    if loan := _loans.pop(source, None):
        if loan.has_robot:
            source.workcell.clear()
        else:
            source.workcell.remove(None)
        with suppress(ValueError):  # a program's robot had carried it out of the room
            source.change_pose(centre_of(loan.motion), at_s=now_s)
        source.change_motion(loan.motion, at_s=now_s)
    return {}
