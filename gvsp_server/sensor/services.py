"""Services: the methods of a node that the REST API offers.

One returns a dataclass and may take one, and these declare the shapes of its response and its arguments. Their members
are bools, floats, strings, the integers below, other dataclasses, and `tuple[X, ...]` for lists. An argument with a
default may be left out, and a response leaves out what is None.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any, TypeVar

from gvsp_server.vision.pose import Pose

Int16 = Annotated[int, "int16"]
Int32 = Annotated[int, "int32"]
UInt32 = Annotated[int, "uint32"]
INTEGER_RANGES = {"int16": (-(2**15), 2**15 - 1), "int32": (-(2**31), 2**31 - 1), "uint32": (0, 2**32 - 1)}
Method = TypeVar("Method", bound=Callable[..., Any])


@dataclass(frozen=True)
class ReturnCode:
    """Negative for a failure, positive for a success with a remark."""

    value: Int16 = 0
    message: str = ""


@dataclass(frozen=True)
class Outcome:
    return_code: ReturnCode = ReturnCode()


@dataclass(frozen=True)
class Time:
    sec: Int32 = 0
    nsec: Int32 = 0

    @classmethod
    def of(cls, timestamp_ns: int) -> "Time":
        return cls(*divmod(timestamp_ns, 10**9))

    @property
    def ns(self) -> int:
        return self.sec * 10**9 + self.nsec


@dataclass(frozen=True)
class Position:
    x: float
    y: float
    z: float


@dataclass(frozen=True)
class Orientation:
    x: float
    y: float
    z: float
    w: float


@dataclass(frozen=True)
class Placement:
    """A pose, as services write it."""

    position: Position
    orientation: Orientation

    @classmethod
    def of(cls, pose: Pose) -> "Placement":
        return cls(Position(*pose.translation_m.tolist()), Orientation(*pose.quaternion.tolist()))


def service(method: Method) -> Method:
    """The first line of the docstring is the description that clients see."""
    vars(method)["is_service"] = True
    return method
