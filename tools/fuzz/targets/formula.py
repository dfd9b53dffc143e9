"""A formula of a device's XML: it is refused, or gives a number or none. An integer has 64 bits."""

from collections.abc import Iterator
from contextlib import suppress

from genicam_xml.nodemap import DescriptionError
from genicam_xml.nodemap.arithmetic import BINARY, FUNCTIONS, INT64_MAX, INT64_MIN
from genicam_xml.nodemap.formula import Formula

COVERS = ("genicam_xml.nodemap.formula", "genicam_xml.nodemap.arithmetic")
_VARIABLES = {"A": INT64_MIN, "B": INT64_MAX, "C": -1, "D": 0, "E": 0.5, "F": 1e308, "G": float("nan")}


def seeds() -> Iterator[bytes]:
    yield from (f"(A {symbol} C) {symbol} -0x7F".encode() for symbol in BINARY)
    yield from (f"{name}(E) + {name}(F * 1e9)".encode() for name in FUNCTIONS)
    yield b"D ? ROUND(1.25, B) : ~G.Max ? .5 : +2"


def run(data: bytes) -> None:
    with suppress(DescriptionError):
        formula = Formula(data.decode(errors="replace"))
        for as_integer in (False, True):
            result = formula.evaluate(lambda name: _VARIABLES.get(name[0], 3), as_integer=as_integer)
            assert result is None or isinstance(result, float) or (as_integer and INT64_MIN <= result <= INT64_MAX)
