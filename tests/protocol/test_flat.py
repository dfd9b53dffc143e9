"""The shortcut against construct, whose declarations it reads."""

import struct

import pytest
from construct import ConstructError, GreedyBytes, Int16ul, Int32ub, Struct
from hypothesis import given, settings
from hypothesis import strategies as st

from gvsp_server.protocol import gvcp, gvsp, multipart
from gvsp_server.protocol.flat import flatten

KINDS = [gvcp.CommandHeader, gvsp.Header, gvsp.ExtendedHeader, gvsp.ImageLeader, multipart.LeaderPart]


@settings(max_examples=200)
@given(st.sampled_from(KINDS), st.sampled_from([b"", b"\x42"]), st.binary(min_size=50), st.integers(0, 60))
def test_it_parses_builds_and_refuses_as_construct_does(kind, start, rest, size):
    flat, data = flatten(kind.LAYOUT), (start + rest)[:size]
    try:
        declared = kind.LAYOUT.parse(data)
    except ConstructError:
        with pytest.raises(struct.error):
            flat.parse(data)
    else:
        values = flat.parse(memoryview(data))
        assert values == {name: value for name, value in declared.items() if name != "_io"}
        assert flat.build(values) == kind.LAYOUT.build(declared)


@pytest.mark.parametrize("header", [gvsp.Header(0, 1 << 16, 3, 1), gvsp.Header(0, 1, 3, 1 << 24)])
def test_a_number_that_is_too_large_is_not_cut(header):
    with pytest.raises(struct.error):
        header.build()


@pytest.mark.parametrize("layout", [Int32ub, Struct("a" / Int32ub, "b" / GreedyBytes), Struct("little" / Int16ul)])
def test_other_layouts_are_left_to_construct(layout):
    assert flatten(layout) is None
