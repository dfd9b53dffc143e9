"""Nodes that compute: a SwissKnife has one formula, a Converter one for each direction."""

from functools import cached_property

from genicam_xml.nodemap.access import Access
from genicam_xml.nodemap.arithmetic import CONSTANTS, Number
from genicam_xml.nodemap.choices import Enumeration
from genicam_xml.nodemap.elements import Element
from genicam_xml.nodemap.errors import DescriptionError, FeatureError
from genicam_xml.nodemap.formula import MAX_FORMULA_CHARACTERS, Formula
from genicam_xml.nodemap.node import Node, Value
from genicam_xml.nodemap.numbers import FloatValued, IntegerValued, Numeric, Range

_RANGE_SUFFIXES = {"Min": "minimum", "Max": "maximum", "Inc": "increment"}


class _Computed(Numeric):
    def _compute(self, tag: str, **given: Number) -> Number:
        if (result := self._evaluate(self._required(tag), dict(given))) is None:
            raise FeatureError(f"{self.name} has no value now: its {tag} divides by zero or leaves its domain")
        return result

    def _in_own_type(self, number: Number) -> Number:
        return self._whole(number) if isinstance(self, IntegerValued) else float(number)

    def _evaluate(self, text: str, known: dict[str, Number]) -> Number | None:
        def variable(name: str) -> Number:
            if name not in known:
                known[name] = self._look_up(name, known)
            return self._in_own_type(known[name])

        if text not in self._formulas:
            if len(text) <= MAX_FORMULA_CHARACTERS:  # compiling costs also if it fails
                self._trail.spend(len(text) // 2)
            self._formulas[text] = Formula(text)
        formula = self._formulas[text]
        self._trail.spend(len(formula.steps))
        return formula.evaluate(variable, as_integer=isinstance(self, IntegerValued))

    def _look_up(self, name: str, known: dict[str, Number]) -> Number:
        stem, _, suffix = name.partition(".")
        symbol = self._symbols.get(name) or self._symbols.get(stem)
        if symbol is None:
            if name in CONSTANTS:
                return CONSTANTS[name]
            raise DescriptionError(f"a formula of {self.name} uses {name[:60]}, which it does not declare")
        if symbol.tag == "Constant":
            return self._literal(symbol.text)
        if symbol.tag == "pVariable":
            return self._variable(symbol.text, suffix)
        with self._trail.visit(f"{self.name}.{name}", "expression"):
            if (result := self._evaluate(symbol.text, known)) is None:
                raise FeatureError(f"{self.name} has no value now: its expression {name} has none")
            return result

    def _variable(self, node_name: str, suffix: str) -> Number:
        """A variable's name may ask for more than the value, as in GAIN.Max or MODE.Entry.Off."""
        if suffix in _RANGE_SUFFIXES:
            return getattr(self._node(node_name, Numeric).range, _RANGE_SUFFIXES[suffix]) or 0
        if suffix.startswith("Entry."):
            self._trail.spend(len(entries := self._node(node_name, Enumeration).entries))
            for entry in entries:
                if suffix == f"Entry.{entry.symbol}":
                    return entry.code
            raise DescriptionError(f"a formula of {self.name} uses {suffix[:60]}, which {node_name} does not have")
        return self._node(node_name, Node).number

    @cached_property
    def _symbols(self) -> dict[str, Element]:
        symbols = self.element.all("pVariable", "Constant", "Expression")
        return {symbol.attributes.get("Name", ""): symbol for symbol in symbols}

    @cached_property
    def _formulas(self) -> dict[str, Formula]:
        return {}


class _SwissKnife(_Computed):
    def _own_access(self) -> Access:
        return Access.RO & self._given_readable("pVariable")

    def _get(self) -> Number:
        return self._in_own_type(self._compute("Formula"))


class _Converter(_Computed):
    """FROM is this node's value, and TO that of the node behind it."""

    def _own_access(self) -> Access:
        return self._link("pValue", Node).access & self._given_readable("pVariable")

    def _get(self) -> Number:
        return self._in_own_type(self._compute("FormulaFrom", TO=self._link("pValue", Node).number))

    def _set(self, value: Value) -> None:
        self._link("pValue", Node).number = self._compute("FormulaTo", FROM=self._checked(value))

    def _find_range(self) -> Range:
        target, slope = self._link("pValue", Node), self.element.text_of("Slope", "Automatic")
        if slope == "Varying" or not isinstance(target, Numeric):
            return self.UNBOUNDED
        first, last = (self._evaluate(self._required("FormulaFrom"), {"TO": end}) for end in target.range[:2])
        if first is None or last is None or (isinstance(self, IntegerValued) and target.range == target.UNBOUNDED):
            return self.UNBOUNDED
        if slope == "Decreasing" or (slope == "Automatic" and first > last):
            first, last = last, first
        lowest, highest, increment = self.UNBOUNDED
        return Range(self._in_own_type(max(first, lowest)), self._in_own_type(min(last, highest)), increment)


class SwissKnife(_SwissKnife, FloatValued):
    pass


class IntSwissKnife(_SwissKnife, IntegerValued):
    pass


class Converter(_Converter, FloatValued):
    pass


class IntConverter(_Converter, IntegerValued):
    pass
