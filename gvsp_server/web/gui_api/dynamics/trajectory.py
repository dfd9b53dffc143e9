"""The last two minutes of the INS's and of SLAM's trajectory, and of the truth."""

from typing import Any

import numpy as np

from gvsp_server.sensor.dynamics.dynamics import Dynamics
from gvsp_server.vision.pose import Floats, Pose
from gvsp_server.vision.trajectory import Trajectory
from gvsp_server.web.gui_api.dynamics.history import history
from gvsp_server.web.gui_api.dynamics.traces import trace
from gvsp_server.web.routes import Call, Routes
from gvsp_server.web.schemas import BOOLEAN, NUMBER, array_of, closed_record, one_of
from gvsp_server.web.sim.poses import POSE, pose_to_json

ROUTES = Routes("gui")

_DECIMALS = 4
_LAG_NS = 10**9
_POINTS = array_of(array_of(NUMBER)) | {"description": "x and y in metres: in the truth's world, if there is one."}
_TRACE = closed_record(
    producer=one_of("ins", "slam"),
    is_current=BOOLEAN | {"description": "False if it has halted or lags, while the INS went on."},
    points=_POINTS,
    view=array_of(NUMBER) | {"description": "x and y of the unit vector along which the camera looks at the end."},
    pose=POSE | {"description": "The left camera's last, in the producer's own world."},
    path_m=NUMBER,
    optional={"error_m": NUMBER, "rms_error_m": NUMBER},
)
_PLOT = closed_record(truth=_POINTS, traces=array_of(_TRACE))


@ROUTES.add("GET", "/dynamics/trajectory", response=_PLOT | {"nullable": True})
def get_trajectory(call: Call) -> Any:
    """Gives the last two minutes of the estimates from above, laid on any truth; null while another caller asks."""
    source, dynamics, stream = call.system.source, call.system.sensor.dynamics, call.system.sensor.device.stream
    if not dynamics.navigation:
        return {"truth": [], "traces": []}
    if not (seen := history(dynamics.navigation.trail, source, lambda: stream.is_streaming)):
        return None
    ins, truth = seen
    estimates = {"ins": ins, "slam": _corrected(dynamics, ins)}
    return {
        "truth": _from_above(np.reshape([pose.translation_m for pose in truth.values()], (-1, 3))),
        "traces": [_to_json(name, estimate, ins, truth) for name, estimate in estimates.items() if estimate],
    }


def _corrected(dynamics: Dynamics, ins: Trajectory) -> Trajectory | None:
    session = dynamics.slam.session
    return session.slam.trajectory(int(ins.timestamps_ns[0]), int(ins.timestamps_ns[-1])) if session and ins else None


def _to_json(producer: str, estimate: Trajectory, ins: Trajectory, truth: dict[int, Pose]) -> dict[str, Any]:
    traced = trace(estimate, truth)
    errors_m = traced.errors_m
    errors = {"error_m": errors_m[-1], "rms_error_m": np.sqrt(np.mean(errors_m**2))} if len(errors_m) else {}
    return {
        "producer": producer,
        "is_current": bool(ins.timestamps_ns[-1] - estimate.timestamps_ns[-1] < _LAG_NS),
        "points": _from_above(traced.positions_m),
        "view": _from_above(traced.plotted_from_camera.rotation[:, 2]),
        "pose": pose_to_json(estimate.pose(-1)),
        "path_m": estimate.length_m,
        **errors,
    }


def _from_above(vectors: Floats) -> Any:
    return vectors[..., :2].round(_DECIMALS).tolist()
