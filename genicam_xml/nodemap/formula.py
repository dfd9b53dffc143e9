"""Formulas, compiled to postfix steps. Nothing here recurses, as selector tables nest by the hundred."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace

from genicam_xml.nodemap.arithmetic import BINARY, FUNCTIONS, UNARY, Number, to_int64
from genicam_xml.nodemap.errors import DescriptionError

MAX_FORMULA_CHARACTERS = 100_000
_TOKEN = re.compile(
    r"""(?P<hex>0[xX][0-9a-fA-F]{1,16})
      | (?P<real>(?:\d+\.\d*|\.\d+)(?:[eE][-+]?\d+)? | \d+[eE][-+]?\d+)
      | (?P<integer>\d{1,20})
      | (?P<call>[A-Za-z]+)\s*\(
      | (?P<name>[A-Za-z_][\w.]*)
      | (?P<symbol>\*\*|<<|>>|<=|>=|<>|&&|\|\||\S)""",
    re.VERBOSE | re.ASCII,
)
_OPERANDS: dict[str, Callable[[str], Number | str]] = {
    "hex": lambda text: int(text, 16),
    "real": float,
    "integer": int,
    "name": str,
}
_BRACKET, _CONDITIONAL = -1, 0  # precedences below those of all operators


@dataclass(frozen=True)
class _Operation:
    symbol: str
    precedence: int
    function: Callable[..., Number] | None = None
    operand_count: int = 1


_CHOICE = _Operation(":", _CONDITIONAL, operand_count=3)
_UNARY = {symbol: _Operation(symbol, *operator) for symbol, operator in UNARY.items()}
_BINARY = {symbol: _Operation(symbol, *operator, operand_count=2) for symbol, operator in BINARY.items()}
_Step = Number | str | _Operation


class Formula:
    def __init__(self, text: str) -> None:
        if len(text) > MAX_FORMULA_CHARACTERS:
            raise DescriptionError(f"a formula is longer than {MAX_FORMULA_CHARACTERS:,} characters")
        self.steps = _Compiler(text).steps

    def evaluate(self, variable: Callable[[str], Number], *, as_integer: bool) -> Number | None:
        """None if it has no value, as after a division by zero in the branch that was taken."""
        normalise = _wrapped if as_integer else float
        stack: list[Number | None] = []
        for step in self.steps:
            if isinstance(step, _Operation):
                operands = stack[-step.operand_count :]
                del stack[-step.operand_count :]
                stack.append(_apply(step, operands, normalise))
            else:
                stack.append(normalise(variable(step) if isinstance(step, str) else step))
        return stack[0]


def _wrapped(value: Number) -> Number:
    return to_int64(value) if isinstance(value, int) else value


def _apply(step: _Operation, operands: list[Number | None], normalise: Callable[[Number], Number]) -> Number | None:
    if step.function is None:
        condition, if_true, if_false = operands
        return None if condition is None else if_true if condition else if_false
    try:
        return None if None in operands else normalise(step.function(*operands))
    except (ArithmeticError, ValueError):
        return None


class _Compiler:
    """Dijkstra's shunting yard. A "?" waits like an open bracket until its ":" comes."""

    def __init__(self, text: str) -> None:
        self.steps: list[_Step] = []
        self._text = text
        self._waiting: list[_Operation] = []
        wants_operand = True
        for match in _TOKEN.finditer(text):
            kind = str(match.lastgroup)
            wants_operand = self._operand(kind, match[kind]) if wants_operand else self._operator(match[0])
        self._flush(_CONDITIONAL)
        if wants_operand or self._waiting:
            raise self._error("it ends too early")

    def _operand(self, kind: str, token: str) -> bool:
        """Like `_operator`, returns whether an operand has to follow."""
        if kind in _OPERANDS:
            self.steps.append(_OPERANDS[kind](token))
            return False
        if kind == "call" and token.upper() in FUNCTIONS:
            self._waiting.append(_Operation("(", _BRACKET, FUNCTIONS[token.upper()]))
        elif token == "(":
            self._waiting.append(_Operation("(", _BRACKET))
        elif token in UNARY:
            self._waiting.append(_UNARY[token])
        else:
            raise self._error(f"{token[:60]!r} stands where a value should")
        return True

    def _operator(self, token: str) -> bool:
        if token in BINARY:
            self._flush(BINARY[token].precedence)
            self._waiting.append(_BINARY[token])
        elif token == "?":
            self._flush(_CONDITIONAL + 1)
            self._waiting.append(_Operation("?", _BRACKET))
        elif token == ":":
            self._close("?", token)
            self._waiting.append(_CHOICE)
        elif token == ",":
            call = self._close("(", token)
            if call.function is not FUNCTIONS["ROUND"] or call.operand_count > 1:
                raise self._error("it has a ',' too many")
            self._waiting.append(replace(call, operand_count=2))
        elif token == ")":
            if (call := self._close("(", token)).function:
                self.steps.append(call)
        else:
            raise self._error(f"{token[:60]!r} stands where an operator should")
        return token != ")"

    def _flush(self, precedence: int) -> None:
        while self._waiting and self._waiting[-1].precedence >= precedence:
            self.steps.append(self._waiting.pop())

    def _close(self, opening: str, closing: str) -> _Operation:
        self._flush(_CONDITIONAL)
        if not self._waiting or self._waiting[-1].symbol != opening:
            raise self._error(f"{closing!r} has no {opening!r}")
        return self._waiting.pop()

    def _error(self, reason: str) -> DescriptionError:
        return DescriptionError(f"cannot read the formula {self._text[:60]!r}: {reason}")
