from collections import defaultdict

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from gvsp_server.sensor.stereo_calibration.procedure import ENTRIES, Event, Procedure, State
from gvsp_server.vision.recalibration.solver import Side
from gvsp_server.vision.targets.target import Detection

SIGHT = defaultdict(lambda: Detection(np.zeros((34, 2))))
MOVES = {
    "view": (Event.LAST_VIEW, lambda procedure: procedure.with_view(SIGHT)),
    "compute": (Event.COMPUTE, lambda procedure: procedure.with_fit("a fit")),
    "fail": (Event.FAIL, lambda procedure: procedure.with_fit(None)),
    "save": (Event.SAVE, Procedure.saved),
}


@settings(derandomize=True, deadline=None)
@given(st.lists(st.tuples(st.sampled_from([*ENTRIES, *MOVES]), st.integers(1, 12)), max_size=30))
def test_whatever_is_done_only_whole_sets_of_views_are_computed_and_only_their_fit_is_saved(moves):
    procedure = Procedure()
    for move in (move for move, times in moves for _ in range(times)):
        if move in ENTRIES:
            procedure = procedure.entering(move)
        elif procedure.allows(MOVES[move][0]):
            procedure = MOVES[move][1](procedure)
        sides = [tuple(view) for view in procedure.views]
        whole = [(side,) for side in procedure.lenses for _ in range(5)] + [(Side.LEFT, Side.RIGHT)] * 2
        assert procedure.allows(Event.COMPUTE) == (sides == whole)
        assert procedure.allows(Event.SAVE) == bool(procedure.fit)
        assert procedure.allows(Event.LAST_VIEW) == (len(sides) < procedure.views_wanted)
        assert bool(procedure.station) == (procedure.state in (State.VERIFY, State.MONO, State.STEREO))


def test_skipping_keeps_the_camera_that_is_done():
    procedure = Procedure().entering(State.MONO)
    for _ in range(7):
        procedure = procedure.with_view(SIGHT)
    assert procedure.station.name == "right_right"
    skipped = procedure.entering(State.STEREO)
    assert (skipped.lenses, len(skipped.views), skipped.station.name) == ((Side.LEFT,), 5, "near")
