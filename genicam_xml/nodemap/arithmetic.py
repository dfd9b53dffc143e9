"""The operators and functions of GenApi formulas. Integers behave as 64-bit integers do in C."""

import math
import operator
from collections.abc import Callable
from typing import NamedTuple

Number = int | float
INT64_MIN, INT64_MAX = -(1 << 63), (1 << 63) - 1


def to_int64(value: int) -> int:
    return (value - INT64_MIN) % (1 << 64) + INT64_MIN


def nearest_integer(value: Number) -> int:
    """Halves go away from zero."""
    return value if isinstance(value, int) else int(value + math.copysign(0.5, value))


def _divide(left: Number, right: Number) -> Number:
    if isinstance(left, int) and isinstance(right, int):
        return abs(left) // abs(right) * _sign(left) * _sign(right)
    return left / right


def _remainder(left: Number, right: Number) -> Number:
    return abs(left) % abs(right) * _sign(left)


def _power(base: Number, exponent: Number) -> Number:
    if isinstance(base, int) and isinstance(exponent, int):
        return pow(base, exponent, 1 << 64) if exponent >= 0 else int(math.pow(base, exponent))
    return math.pow(base, exponent)


def _sign(value: Number) -> int:
    return (value > 0) - (value < 0)


def _round(value: Number, decimals: Number = 0) -> float:
    return nearest_integer(value * math.pow(10, decimals)) / math.pow(10, decimals)


def _on_bits(function: Callable[[int, int], int]) -> Callable[[Number, Number], int]:
    return lambda left, right: function(int(left), int(right))


class Operator(NamedTuple):
    precedence: int
    function: Callable[..., Number]


# Vendors test their files with the reference GenApi, where shifts and bit operators bind tightest, unlike in C.
# It also ranks && and || with the comparisons; we do not, since nobody means "(A = 1 && B) = 2".
BINARY = {
    "&&": Operator(1, lambda left, right: bool(left and right)),
    "||": Operator(1, lambda left, right: bool(left or right)),
    "=": Operator(2, operator.eq),
    "<>": Operator(2, operator.ne),
    "<": Operator(2, operator.lt),
    ">": Operator(2, operator.gt),
    "<=": Operator(2, operator.le),
    ">=": Operator(2, operator.ge),
    "+": Operator(3, operator.add),
    "-": Operator(3, operator.sub),
    "*": Operator(4, operator.mul),
    "/": Operator(4, _divide),
    "%": Operator(4, _remainder),
    "**": Operator(5, _power),
    "<<": Operator(5, _on_bits(lambda value, count: value << count % 64)),
    ">>": Operator(5, _on_bits(lambda value, count: value >> count % 64)),
    "&": Operator(5, _on_bits(operator.and_)),
    "|": Operator(5, _on_bits(operator.or_)),
    "^": Operator(5, _on_bits(operator.xor)),
}
UNARY = {
    "-": Operator(6, operator.neg),
    "+": Operator(6, operator.pos),
    "~": Operator(6, lambda value: ~int(value)),
}
FUNCTIONS: dict[str, Callable[..., Number]] = {
    "ABS": abs,
    "ACOS": math.acos,
    "ASIN": math.asin,
    "ATAN": math.atan,
    "CEIL": math.ceil,
    "COS": math.cos,
    "EXP": math.exp,
    "FLOOR": math.floor,
    "LG": math.log10,
    "LN": math.log,
    "NEG": operator.neg,
    "ROUND": _round,
    "SGN": _sign,
    "SIN": math.sin,
    "SQRT": math.sqrt,
    "TAN": math.tan,
    "TRUNC": math.trunc,
}
CONSTANTS = {"PI": math.pi, "E": math.e}
