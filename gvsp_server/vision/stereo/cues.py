"""The signs by which a disparity is judged. Each is a plane of bytes, filled by the stage that comes across it."""

from enum import IntEnum


class Cue(IntEnum):
    LEAD = 0
    """How clearly the voters' matches won the search, on average. A voter that disagrees with the result counts 0."""
    MAJORITY = 1
    """The share of the weight held by voters that agree and have a match of their own."""
    EXTENT = 2
    """How many pixels of the sub-pixel window lie on the same surface."""
    TEXTURE = 3
    """The contrast along the rows in that window."""
    MISMATCH = 4
    """What still differs between the views after the sub-pixel shift, relative to the texture."""
    SHIFT = 5
    """The distance from the whole disparity to the refined one."""
    TEXTURED_MAJORITY = 6
    """MAJORITY times TEXTURE. A sum of curves cannot tell that a majority says more where there is texture."""
