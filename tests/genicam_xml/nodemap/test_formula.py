import contextlib
import math

import pytest
from genicam import genapi
from hypothesis import assume, given
from hypothesis import strategies as st

from genicam_xml.nodemap import DescriptionError
from genicam_xml.nodemap.formula import Formula
from tests.genicam_xml.nodemap.rig import Memory, Reference, document


def evaluate(text, as_integer=True, **variables):
    return Formula(text).evaluate(variables.__getitem__, as_integer=as_integer)


def by_reference(text, kind):
    xml = document(f'<{kind} Name="K"><Formula><![CDATA[{text}]]></Formula></{kind}>')
    try:
        return Reference(xml, Memory()).nodes.get_node("K").value
    except genapi.GenericException:
        return assume(False)


def formulas(numbers, operators, functions):
    """Operators are chained without brackets, so that their precedence is put to the test."""

    def grown(inner):
        return st.one_of(
            st.builds("{} {} {}".format, inner, st.sampled_from(operators.split()), inner),
            st.builds("({}) {} {}".format, inner, st.sampled_from(operators.split()), inner),
            st.builds("(({}) {} ({}))".format, inner, st.sampled_from(["&&", "||"]), inner),
            st.builds("(({}) ? ({}) : ({}))".format, inner, inner, inner),
            st.builds("({}({}))".format, st.sampled_from(functions.split()), inner),
        )

    return st.recursive(numbers, grown, max_leaves=8)


@given(
    formulas(
        st.integers(0, 9).map(str) | st.integers(0, 70).map(hex), "+ - * / % & | ^ << >> = <> < > <= >=", "- ~ NEG SGN"
    )
)
def test_integer_formulas_give_what_the_reference_gives(text):
    assert evaluate(text) == by_reference(text, "IntSwissKnife")


@given(
    formulas(
        st.sampled_from(["0", "3", "0.25", "2.5", "1e2", "15e-1"]),
        "+ - * / % < >=",
        "- ABS SQRT ROUND TRUNC FLOOR CEIL SIN COS TAN ATAN LN LG",
    )
)
def test_float_formulas_give_what_the_reference_gives(text):
    expected, result = by_reference(text, "SwissKnife"), evaluate(text, as_integer=False)
    assume(math.isfinite(expected) and result is not None)
    assert result == pytest.approx(expected)


@pytest.mark.parametrize(
    "text", ["2 ** 3 ** 2", "-2 ** 2", "2 * 3 ** 2", "2 ** -1", "1 << 2 + 1", "1 | 2 = 2", "-7 % 2"]
)
@pytest.mark.parametrize("kind", ["IntSwissKnife", "SwissKnife"])
def test_the_oddities_of_the_reference_are_kept(text, kind):
    assert evaluate(text, kind == "IntSwissKnife") == by_reference(text, kind)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("X = 1 ? 10 : X = 2 ? 20 : 30", 10),
        ("X ? X = 2 ? 5 : 6 : 7", 6),
        ("X = 1 && Y = 2", 1),
        ("X = 1 ? 4 : 8 / (X - 1)", 4),
    ],
)
def test_conditions_mean_what_they_mean_in_c_where_the_reference_gives_nonsense(text, expected):
    assert evaluate(text, X=1, Y=2) == expected


def test_round_takes_a_number_of_decimals():
    assert evaluate("ROUND(2.567, 1 + 1)", as_integer=False) == 2.57


@pytest.mark.parametrize("text", ["1 / 0", "1 + 5 % 0", "SQRT(-1)", "(1 / 0) ? 1 : 2", "10.0 ** 400"])
def test_a_formula_outside_its_domain_has_no_value(text):
    assert evaluate(text) is None


def test_integers_wrap_at_64_bits_instead_of_growing():
    assert evaluate("0x7FFFFFFFFFFFFFFF + 1") == -(2**63)
    assert evaluate("2 ** 9000000000000000000") == 0


def test_a_selector_table_may_nest_deeper_than_python_recurses():
    table = "".join(f"((S = {case}) ? {case * 4} : " for case in range(3000)) + "0" + ")" * 3000
    assert evaluate(table, S=2999) == 11996


@pytest.mark.parametrize(
    "text", ["", "1 +", "(1", "1)", "1 2", "1 ? 2", "1 : 2", "(1 ? 2) : 3", "SIN(1, 2)", "open(1)", "1 $ 2"]
)
def test_a_malformed_formula_is_refused(text):
    with pytest.raises(DescriptionError, match="cannot read the formula"):
        Formula(text)


TOKENS = "1 0 2.5 X ( ) ? : , - ~ ** / << && ROUND( LN( 1e999 é"


@given(st.lists(st.sampled_from(TOKENS.split()), max_size=9), st.booleans())
def test_any_sequence_of_tokens_is_refused_or_evaluated(tokens, as_integer):
    with contextlib.suppress(DescriptionError):
        assert isinstance(evaluate(" ".join(tokens), as_integer, X=3), int | float | None)
