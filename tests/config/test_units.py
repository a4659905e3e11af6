"""Sizes are by definition, and none is taken from the library that the package uses."""

from math import isfinite, pi

from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx, raises

from pipehazard.config.units import ANGLE, DENSITY, GROWTH, LENGTH, MASS, SPEED, STRESS, YEAR, to_si

INCH, FOOT, POUND, G = 0.0254, 0.3048, 0.45359237, 9.80665
SIZES = {
    LENGTH: {"m": 1, "mm": 1e-3, "km": 1e3, "in": INCH, "ft": FOOT, "mils": INCH / 1000, "mile": 5280 * FOOT},
    MASS: {"kg": 1, "t": 1e3, "lb": POUND},
    STRESS: {"kPa": 1e3, "N/mm²": 1e6, "bar": 1e5, "psi": POUND * G / INCH**2, "ksf": 1e3 * POUND * G / FOOT**2},
    DENSITY: {"kg/m3": 1, "g/cm^3": 1e3, "pcf": POUND / FOOT**3},
    SPEED: {"m/s": 1, "km/h": 1 / 3.6, "ft per s": FOOT},
    ANGLE: {"°": pi / 180, "deg": pi / 180, "rad": 1},
}
UNITS = st.sampled_from([(kind, unit, size) for kind, sizes in SIZES.items() for unit, size in sizes.items()])
NUMBERS = st.floats(1e-9, 1e12) | st.floats(-1e12, -1e-9)


@settings(max_examples=200)
@given(UNITS, NUMBERS, st.sampled_from(["{!r}", "{:.14e}", "{:+.14E}", "{:.24f}"]), st.sampled_from(["", " ", "\xa0 "]))
def test_a_value_is_the_same_in_any_unit_and_notation(unit, si, form, space):
    dimension, name, size = unit
    assert to_si(form.format(si / size) + space + name, dimension) == approx(si, rel=1e-11, abs=0)


@given(UNITS, st.sampled_from(list(SIZES)))
def test_a_unit_passes_for_no_other_dimension(unit, wanted):
    if unit[0] is not wanted:
        with raises(ValueError, match=f"must be {wanted.name}"):
            to_si(f"3 {unit[1]}", wanted)


@given(NUMBERS)
def test_what_a_message_shows_reads_back(rate):
    assert to_si(GROWTH.show(rate / YEAR), GROWTH) == approx(rate / YEAR, rel=1e-4, abs=0)


@given(st.integers(1, 999), st.integers(0, 999), st.sampled_from(",' "))
def test_a_number_with_a_comma_or_a_gap_is_never_guessed(whole, rest, mark):
    with raises(ValueError, match="decimal point"):
        to_si(f"{whole}{mark}{rest:03} mm", LENGTH)


@settings(max_examples=200)
@given(st.lists(st.sampled_from([*"0-.e/*^()% ²m", "9", "1e308", "km", "in", "per", "degC", "nan", "dB"]), max_size=7))
def test_any_text_is_a_finite_number_or_refused_in_words(pieces):
    try:
        assert isfinite(to_si("1" + "".join(pieces), LENGTH))
    except ValueError as error:
        assert str(error).startswith(("is ", "has "))
