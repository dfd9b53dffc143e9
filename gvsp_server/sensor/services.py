"""Services: the methods of a node that the REST API offers. What one returns declares the shape of its response."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any, TypeVar

Int16 = Annotated[int, "int16"]
Int32 = Annotated[int, "int32"]
UInt32 = Annotated[int, "uint32"]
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
    sec: Int32
    nsec: Int32

    @classmethod
    def of(cls, timestamp_ns: int) -> "Time":
        return cls(*divmod(timestamp_ns, 10**9))


def service(method: Method) -> Method:
    """The first line of the docstring is the description that clients see."""
    vars(method)["is_service"] = True
    return method
