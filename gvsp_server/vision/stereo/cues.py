"""The signs by which a disparity is judged. Each is a plane of bytes, filled by the stage that comes across it."""

from enum import IntEnum


class Cue(IntEnum):
    LEAD = 0
    """How clearly the pixel's own match won the search. 0 if it has none, or was outvoted."""
    NEARBY_LEAD = 1
    """The mean lead of the voters, counting those that disagree as 0."""
    NEARBY_COST = 2
    """The mean cost of the matches of the voters that agree."""
    SUPPORT = 3
    """The weight of the voters that agree and have a match of their own."""
    MAJORITY = 4
    """That weight as a share of all the weight."""
    EXTENT = 5
    """How many pixels of the sub-pixel window lie on the same surface."""
    TEXTURE = 6
    """The contrast along the rows in that window."""
    MISMATCH = 7
    """What still differs between the views after the sub-pixel shift, relative to the texture."""
    SHIFT = 8
    """The distance from the whole disparity to the refined one."""
