import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from pipehazard.config import InputError, load_study
from pipehazard.config.expression import parse_expression

VALUES = {"a": 2.0, "b": 3.0, "φ_1": 0.5}
BINARY = {"+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide}


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("-a^2", -4),
        ("a ** b ^ 2", 512),
        ("a^-1 - -b", 3.5),
        ("12 / a / b - a - b", -3),
        ("1e-3 * 2E+3 + .5 + 1.", 3.5),
        ("a² \N{MINUS SIGN} b \N{MULTIPLICATION SIGN} φ_1", 2.5),
        ("min(a, b, 1) + max(a, -b) * abs(-1)", 3),
        ("where(a < b and b <= 2 or a == 2, 10, 20) + (a > b)", 10),
        ("log(exp(a)) + log10(100) + sin(pi / 2) + erf(φ_1)", 5 + math.erf(0.5)),
        ("a *\n  b", 6),
        ("a¹² + 10²³ / 1e23", 4097),
    ],
)
def test_an_expression_means_what_it_does_in_mathematics(text, value):
    assert parse_expression(text)(VALUES) == approx(value)


@given(st.lists(st.tuples(st.sampled_from(list(BINARY)), st.floats(0.5, 9)), min_size=1, max_size=12))
def test_products_come_before_sums(terms):
    summands = [1.0]
    for sign, number in terms:
        if sign in "+-":
            summands.append(BINARY[sign](0, number))
        else:
            summands[-1] = BINARY[sign](summands[-1], number)
    assert parse_expression("1" + "".join(f" {sign} {number!r}" for sign, number in terms))({}) == approx(sum(summands))


def _joined(parts):
    (left, x), sign, (right, y), space = parts
    if sign in BINARY:
        return f"({left}{space}{sign}{space}{right})", BINARY[sign](x, y)
    return f"-{sign}({left},{space}{right})", -{"min": min, "max": max, "hypot": math.hypot}[sign](x, y)


@given(
    st.recursive(
        st.sampled_from([*VALUES.items(), ("1e-4", 1e-4), ("210e9", 210e9), (".5", 0.5), ("-b^2", -9.0)]),
        lambda inner: st.tuples(
            inner, st.sampled_from([*"+-*", "min", "max", "hypot"]), inner, st.sampled_from(["", " ", "\n\t"])
        ).map(_joined),
        max_leaves=12,
    )
)
def test_a_tree_that_is_written_out_parses_to_its_own_value(tree):
    assert parse_expression(tree[0])(VALUES) == approx(tree[1], rel=1e-9, abs=0)


@settings(max_examples=300)
@given(st.lists(st.sampled_from([*"ab()+-*/^,<=.e1 '[", "min", "where", "and", "pi", "__", "²"]), max_size=12))
def test_any_text_is_either_a_number_or_refused_in_words(pieces):
    try:
        expression = parse_expression("".join(pieces))
    except ValueError as error:
        assert str(error).startswith(("has", "ends", "calls", "gives", "chains"))
    else:
        with np.errstate(all="ignore"):
            assert expression(dict.fromkeys(expression.names, 2.0)).shape == ()


def test_nan_cannot_hide_behind_a_comparison():
    for text in ("where(a > 1, 1, 2)", "min(a, 1)", "max(1, a)", "(a < 1) * 2"):
        assert np.isnan(parse_expression(text)({"a": np.nan}))


@pytest.mark.parametrize(
    ("mistake", "words"),
    [
        ("limit_state=__import__('os').getcwd()", "not a known function|a number, a name or a bracket"),
        ("limit_state=load.real", 'has "." after "load"'),
        ("limit_state=2 load", "an operator such as"),
        ("limit_state=sqr(load)", "Did you mean sqrt"),
        ("limit_state=lod", "Did you mean load"),
        ("limit_state=diameter > thinnest", "is a comparison"),
        ("limit_state=thinnest", "has no random variable"),
        ("limit_state=strength - load", "subtracts a value in m.-1 kg s.-2 and a value in m kg s.-2"),
        ("limit_state=diameter - 14", "and a bare number"),
        ("limit_state=" + "(" * 5000 + "load" + ")" * 5000, "nested too deep"),
        ("limit_state=1" + "-" * 5000 + "load", "nested too deep"),
        ("limit_state=load" + "+load" * 3000, "over the limit of 4,000"),
        ("limit_state=load" + " " * 30_000 + "+load", "over the limit of 20,000"),
        ("method=subset", "for one moment"),
        ("method=rice", "needs a process"),
        ("variables.load={distribution: normal, mean: 45 kN, sd: 3}", "no unit"),
        ("correlations=[{between: [load, thinnest], coefficient: 0.5}]", "no distribution"),
    ],
    ids=lambda text: text[:40],
)
def test_a_bad_limit_state_is_refused_with_its_cause(mistake, words):
    with pytest.raises(InputError, match=words):
        load_study("limit-state-quick", [mistake])
