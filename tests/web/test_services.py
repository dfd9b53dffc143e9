import json
from dataclasses import dataclass

import pytest
from hypothesis import given
from hypothesis import strategies as st
from werkzeug.exceptions import BadRequest

from gvsp_server.sensor.services import Int16, Position, ReturnCode, UInt32
from gvsp_server.web import services


@dataclass(frozen=True)
class Request:
    slot: UInt32
    points: tuple[Position, ...] = ()
    name: str = "a"
    is_on: bool = False
    offset: Int16 | None = None


@dataclass(frozen=True)
class Response:
    ids: tuple[UInt32, ...]
    return_code: ReturnCode | None = None


def method(request: Request) -> Response:
    """Does something."""


def read(args):
    return services.read_arguments("method", method, args)[0]


def test_shapes_and_schemas_come_from_the_dataclasses():
    point = dict.fromkeys("xyz", "float64")
    assert services.describe("method", method) == {
        "name": "method",
        "description": "Does something.",
        "args": {"slot": "uint32", "points": [point], "name": "string", "is_on": "bool", "offset": "int16"},
        "response": {"ids": ["uint32"], "return_code": {"value": "int16", "message": "string"}},
    }
    body = services.body_schema(method)
    args = body["properties"]["args"]
    assert (body["required"], args["required"], args["properties"]["slot"]["minimum"]) == (["args"], ["slot"], 0)
    assert args["properties"]["points"]["items"]["required"] == ["x", "y", "z"]
    assert services.response_schema(method)["required"] == ["ids"]


def test_arguments_get_their_declared_types_and_a_response_leaves_out_none():
    request = read({"slot": 3.0, "points": [{"x": 1, "y": 2.5, "z": 0}], "is_on": 1, "offset": None})
    assert repr(request) == repr(Request(3, (Position(1.0, 2.5, 0.0),), is_on=True))
    assert json.loads(services.as_json(Response((1, 2)))) == {"ids": [1, 2]}


@pytest.mark.parametrize(
    ("args", "cause"),
    [
        (None, "args lacks slot"),
        ([1], "args must be an object"),
        ({"slot": -1}, "args.slot must be of type uint32, not -1"),
        ({"slot": 1.5}, "args.slot must be of type uint32"),
        ({"slot": True}, "args.slot must be of type uint32"),
        ({"slot": 1, "offset": 2**15}, "args.offset must be of type int16"),
        ({"slot": 1, "is_on": "true"}, "args.is_on must be of type bool"),
        ({"slot": 1, "name": 1}, "args.name must be of type string"),
        ({"slot": 1, "slots": 1}, "no member 'slots'; it has slot, points"),
        ({"slot": 1, "points": {}}, "args.points must be a list"),
        ({"slot": 1, "points": [{"x": 1}]}, "args.points[0] lacks y, z"),
        ({"slot": 1, "points": [{"x": 10**400, "y": 0, "z": 0}]}, "args.points[0].x must be of type float64"),
    ],
)
def test_a_faulty_argument_is_named(args, cause):
    with pytest.raises(BadRequest) as refusal:
        read(args)
    assert cause in refusal.value.description


KEYS = st.sampled_from(["slot", "points", "name", "is_on", "offset", "x", "y", "z"])
ANY_JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats(allow_nan=False, allow_infinity=False) | st.text(max_size=2),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(KEYS, inner, max_size=3),
    max_leaves=5,
)


@given(st.dictionaries(KEYS, ANY_JSON, max_size=2))
def test_any_json_is_refused_or_reads_back_as_itself(members):
    try:
        request = read({"slot": 1} | members)
    except BadRequest:
        return
    assert read(json.loads(services.as_json(request))) == request
