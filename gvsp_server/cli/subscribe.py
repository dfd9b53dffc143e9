"""`subscribe`: prints one of a device's dynamics streams."""

import json
from contextlib import ExitStack
from itertools import islice
from typing import Any

import click

from gvsp_server.cli.options import timeout_option
from gvsp_server.protocol.dynamics import STREAMS

_POSE = "x_m y_m z_m qx qy qz qw"
_TURN, _ACCELERATION = "wx_rad_s wy_rad_s wz_rad_s", "ax_m_s2 ay_m_s2 az_m_s2"
_HEADINGS = {
    "Frame": _POSE,
    "Dynamics": f"{_POSE} vx_m_s vy_m_s vz_m_s {_TURN} {_ACCELERATION} possible_jump",
    "Imu": f"{_TURN} {_ACCELERATION}",
}


@click.command()
@click.argument("address")
@click.argument("stream", type=click.Choice(list(STREAMS)), metavar="STREAM")
@click.option("--start", is_flag=True, help="Run rc_dynamics meanwhile, unless it runs already.")
@click.option("--slam", is_flag=True, help="The same, with SLAM.")
@click.option("--count", type=click.IntRange(1, 10**12), metavar="N", help="Stop after so many messages.")
@click.option("--port", type=click.IntRange(0, 65535), default=0, metavar="N", help="The UDP port to receive on.")
@timeout_option("each message", default_s=30, most_s=10**6)
@click.option("--json", "as_json", is_flag=True, help="Print each message whole, as a line of JSON.")
def command(
    address: str, stream: str, start: bool, slam: bool, count: int | None, port: int, timeout_s: float, as_json: bool
) -> None:
    """Print a device's poses, dynamics or IMU samples, until Ctrl-C.

    ADDRESS is that of the REST API: IP, IP:PORT or its URL. STREAM is pose, pose_rt or dynamics, one of these with
    _ins, or imu. What the pose streams print is a trajectory in TUM's format.
    """
    from gvsp_server.testbench.client.datastream import Api, started, subscribed

    api, kind = Api(address), STREAMS[stream].protobuf
    with ExitStack() as stack:
        messages = stack.enter_context(subscribed(api, stream, port, timeout_s))
        if start or slam:
            stack.enter_context(started(api, with_slam=slam))
        elif stream != "imu" and (state := api.dynamics_state) in ("IDLE", "FATAL"):
            click.echo(f"rc_dynamics is {state}; waiting for somebody to start it, as --start would", err=True)
        if not as_json:
            click.echo(f"# time_s {_HEADINGS[kind]}")
        for message in islice(messages, count):
            click.echo(json.dumps(_as_json(message)) if as_json else _row(message.pose if kind == "Frame" else message))


def _row(message: Any) -> str:
    names = ("linear_velocity", "angular_velocity", "linear_acceleration")
    vectors = [getattr(message, name) for name in names if hasattr(message, name)]
    if hasattr(message, "pose"):
        vectors[:0] = message.pose.position, message.pose.orientation
    numbers = [f"{getattr(vector, axis):9.6f}" for vector in vectors for axis in "xyzw" if hasattr(vector, axis)]
    jump = [str(int(message.possible_jump))] if hasattr(message, "possible_jump") else []
    return " ".join([f"{message.timestamp.sec}.{message.timestamp.nsec:09}", *numbers, *jump])


def _as_json(value: Any) -> Any:
    """Protobuf's own mapping would make a string of the seconds."""
    if hasattr(value, "ListFields"):
        return {field.name: _as_json(member) for field, member in value.ListFields()}
    if isinstance(value, bytes):  # a string that is no UTF-8
        return value.decode(errors="replace")
    return value if isinstance(value, str | int | float) else list(value)
