"""What may be done with a node just now."""

from enum import Enum
from functools import cached_property


class Access(Enum):
    """Under GenApi's names; the values complete the sentence "Width is ..."."""

    NI = "not implemented"
    NA = "not available now"
    WO = "write-only"
    RO = "read-only"
    RW = "readable and writable"

    @cached_property
    def is_readable(self) -> bool:
        return self in (Access.RO, Access.RW)

    @cached_property
    def is_writable(self) -> bool:
        return self in (Access.WO, Access.RW)

    @cached_property
    def is_available(self) -> bool:
        return self.is_readable or self.is_writable

    def __and__(self, other: "Access") -> "Access":
        """What both allow."""
        if Access.NI in (self, other):
            return Access.NI
        return _BY_PERMISSIONS[self.is_readable and other.is_readable, self.is_writable and other.is_writable]


_BY_PERMISSIONS = {(access.is_readable, access.is_writable): access for access in Access if access is not Access.NI}
