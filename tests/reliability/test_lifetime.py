from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.stats import norm

from pipehazard.config.units import YEAR
from pipehazard.config.values import Value
from pipehazard.reliability import burst_pressure_dnv
from pipehazard.reliability.lifetime import Life, assess_life, with_another_blow
from pipehazard.reliability.marginals import from_normal

FIXED = {
    **{"pipe.outer_diameter": 0.813, "pipe.wall": 0.008, "pipe.tensile_strength": 535e6, "pipe.yield_strength": 450e6},
    **{"defect.depth": 0.004, "defect.length": 0.4, "corrosion.depth_rate": 0.0, "corrosion.length_rate": 0.0},
    "pipe.pressure": 2e6,
}
PRESSURE, STRENGTH = Value(2e6, 0.4e6, "normal"), Value(450e6, 28e6, "normal")


def life(random, rise=0.0, correlation=YEAR):
    """Stress is 100 times the pressure, and the blow adds `rise`."""
    variables = {name: Value(mean) for name, mean in FIXED.items()} | random

    def resting(state):
        return 100 * state["pipe.pressure"]

    times = np.arange(31.0) * YEAR
    return Life(variables, resting, lambda state: resting(state) + rise, "pipe.yield_strength", times, 10, correlation)


def test_dnv_gives_the_published_example():
    assert burst_pressure_dnv(0.8128, 0.0191, 530.9e6, 0.0134, 0.2032) == approx(15.8663e6, rel=1e-5)


@given(st.floats(0, 0.008), st.floats(0.001, 5), st.floats(1.0, 2.0))
def test_burst_lies_between_the_sound_pipe_and_a_ring_as_thin_as_the_ligament(depth, length, more):
    sound, found = 2 * 0.008 * 535e6 / 0.805, burst_pressure_dnv(0.813, 0.008, 535e6, depth, length)
    assert sound * (1 - depth / 0.008) * (1 - 1e-12) <= found <= sound * (1 + 1e-12)
    assert burst_pressure_dnv(0.813, 0.008, 535e6, depth * more, length * more) <= found * (1 + 1e-12)


@pytest.mark.parametrize("law", ["normal", "lognormal", "gumbel", "weibull", "gamma", "uniform", "exponential"])
def test_each_law_has_the_mean_and_spread_of_the_variable_itself(law):
    scores, sd = np.linspace(-8, 8, 4001), 6e-13 if law == "exponential" else 1.5e-13
    values, weights = from_normal(Value(6e-13, sd, law), scores) / 6e-13, norm.pdf(scores)
    assert [np.average(values, weights=weights), np.sqrt(np.cov(values, aweights=weights, ddof=0))] == approx(
        [1, sd / 6e-13], rel=1e-3
    )


def test_a_rare_failure_at_the_start_has_its_closed_form_and_an_honest_error():
    found = assess_life(life({"pipe.pressure": PRESSURE, "pipe.yield_strength": STRENGTH}), 4000, 1).yielding
    exact = norm.sf(250 / np.hypot(28, 40))
    assert exact < 1e-6
    assert found.pf[0] == approx(exact, abs=4 * found.standard_error[0])
    assert 0 < found.standard_error[0] < 0.05 * exact


def test_burst_at_the_start_has_its_closed_form():
    random = {"pipe.pressure": Value(2e6, 0.8e6, "normal"), "pipe.tensile_strength": Value(535e6, 36e6, "normal")}
    capacity = burst_pressure_dnv(0.813, 0.008, 535e6, 0.004, 0.4)
    exact = norm.sf((capacity - 2e6) / np.hypot(0.8e6, capacity * 36 / 535))
    assert assess_life(life(random), 4000, 1).burst.pf[0] == approx(exact, rel=0.1)


def test_the_blow_is_one_jump_that_does_not_go_on_failing_pipes():
    steady = life({"pipe.yield_strength": STRENGTH}, rise=200e6)
    found = assess_life(steady, 4000, 1)
    assert found.total.is_bound[:10].all()
    assert found.total.pf[10:] == approx(norm.sf(50 / 28), abs=4 * found.total.standard_error[10])
    assert np.ptp(found.total.pf[10:]) < 1e-15
    harder = replace(steady, blow=lambda state: steady.resting(state) + 250e6)
    assert with_another_blow(harder, found)[0].pf[-1] == approx(0.5, abs=0.04)


def test_a_strength_that_does_not_change_is_not_drawn_anew_at_each_peak():
    """The curve agrees with pipes that are each followed along one pressure history, and counted."""
    random = {"pipe.pressure": Value(2e6, 0.5e6, "normal"), "pipe.yield_strength": Value(400e6, 50e6, "normal")}
    found = assess_life(life(random, rise=60e6, correlation=2 * YEAR), 20_000, 1)
    error = np.hypot(found.total.standard_error, found.simulated.standard_error)
    assert found.jump.pf[0] > 4 * error[10]
    assert (np.abs(found.total.pf - found.simulated.pf) < 4 * error).all()
    assert (found.total.pf >= np.maximum(found.burst.pf, found.yielding.pf) * (1 - 1e-9)).all()


def test_corrosion_bursts_a_certain_pipe_in_the_year_that_the_formula_says():
    growing = life({"corrosion.depth_rate": Value(0.12e-3 / YEAR)})
    burst = burst_pressure_dnv(0.813, 0.008, 535e6, 0.004 + 0.12e-3 * np.arange(31), 0.4) <= 2e6
    found = assess_life(growing, 1000, 1).burst
    assert 0 < burst.sum() < 31
    assert found.pf[burst] == approx(1)
    assert found.is_bound[~burst].all() and (found.pf[~burst] > 0).all()  # No failures give a bound, not zero.


def test_a_limit_state_that_is_not_a_number_is_an_error():
    with pytest.raises(ArithmeticError, match="not a number"):
        assess_life(life({"pipe.pressure": PRESSURE}, rise=np.nan), 1000, 1)
