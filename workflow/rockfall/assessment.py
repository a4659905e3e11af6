"""The failure probability of a rockfall study, and what was assumed on the way to it."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ...config.study import Study
from ...config.units import STRESS, YEAR
from ...config.values import Value
from ...reliability.lifetime import Life, Lifetime, State, assess_life, with_another_blow
from ...reliability.sampling import Estimate
from ...surrogate.model import Surrogate
from ..comparing import variant_tables
from ..coverage import failure_near
from ..step import StepError
from ..summary import Run
from ..table import Table
from . import doubts
from .claims import MASS, OFFSET, PEAK, VELOCITY, judge_claims
from .demands import Demands, single_solve

_IN_FORMULAS = (
    *("pipe.outer_diameter", "pipe.wall", "pipe.yield_strength", "pipe.tensile_strength", "pipe.pressure"),
    *("pipe.poissons_ratio", "pipe.strain_limit"),
)
_OF_DEFECT = ("defect.depth", "defect.length", "corrosion.depth_rate", "corrosion.length_rate")


def life_of(study: Study, demands: Demands) -> Life:
    entries, values = dict(study.entries()), demands.nominal
    used = [*_IN_FORMULAS, *_OF_DEFECT, *demands.surrogate.inputs]
    variables = {name: entries[name] for name in used if isinstance(entries[name], Value)}
    if entries["defect.depth"] is None:
        variables |= dict.fromkeys(_OF_DEFECT, Value(0.0))
    life, impact = values["service.life"] / YEAR, values["service.impact_at"] / YEAR
    years = np.unique(np.round([*np.arange(life), life, impact], 9))
    blow_at, correlation = int(np.abs(years - impact).argmin()), values["service.pressure_correlation"]
    return Life(variables, demands.resting, demands.blow, demands.limit, years * YEAR, blow_at, correlation)


def _curve(estimate: Estimate) -> dict[str, list]:
    return {name: values.tolist() for name, values in vars(estimate).items()}


def in_words(estimate: Estimate) -> str:
    """At the last time."""
    if estimate.is_bound[-1]:
        return f"below {estimate.pf[-1]:.2g} (no sample failed)"
    return f"{estimate.pf[-1]:.3g} (standard error {estimate.standard_error[-1]:.1g})"


def _shares_outside(demands: Demands, state: State, weights: np.ndarray) -> dict[str, float]:
    """Of the weight, for each key and for any of them."""
    outside = {name: np.broadcast_to(mask, (len(weights), 1))[:, 0] for name, mask in demands.outside(state).items()}
    outside["any"] = np.any(list(outside.values()), axis=0)
    return {name: float(weights @ mask / (weights.sum() or 1)) for name, mask in outside.items()}


def assess(run: Run) -> dict[str, Any]:
    study = run.study
    found: dict[str, Any] = {"headline": [], "warnings": []}
    if not study.variants:
        found = _failure_probability(study, run.feeding, run.surrogate)
    if study.values()["output.paper_figures"]:
        tables = variant_tables(study, listed_cases(run), run.listing)
        found["claims"] = {name: judge_claims(table) for name, (table, _) in tables.items()}
    return found


def listed_cases(run: Run) -> Table:
    """The cases that the paper's figures and claims are about: those that do not feed the failure probability."""
    apart = zip(run.study.designs, run.listing["designs"], strict=True)
    table = run.table.only(case for design, cases in apart if design.surrogate != "shared" for case in cases)
    return table if table.cases else run.table


def _sensitivity(life: Life, demands: Demands, found: Lifetime) -> dict[str, Any]:
    """Curves for other rocks, inside the surrogate's range. As in the paper, mass and velocity are at their highest."""
    inputs = demands.surrogate.inputs
    known = {key: inputs[key] for key in (MASS, VELOCITY, OFFSET) if key in inputs and inputs[key].varies}
    centre = {
        key: float(one.nearest(demands.nominal[key])) if key == OFFSET else one.upper for key, one in known.items()
    }
    sweeps = {}
    for key, one in known.items():
        values, curves = np.linspace(one.lower, one.upper, 5).tolist(), []
        for value in values:
            rock = centre | {key: value}
            total, jump = with_another_blow(replace(life, blow=partial(_blow_of, demands, rock)), found)
            curves.append({**_curve(total), "impact_jump": _single(jump)})
        sweeps[key] = {"values": values, "curves": curves, "others": {k: v for k, v in centre.items() if k != key}}
    return sweeps


def _blow_of(demands: Demands, rock: dict[str, float], state: State) -> np.ndarray:
    return demands.blow(state | rock)


def _single(estimate: Estimate) -> dict[str, Any]:
    return {name: values[0] for name, values in _curve(estimate).items()}


def _rock_in_words(found: dict[str, float], demands: Demands) -> list[str]:
    if PEAK not in found:
        return []
    start = f"from {found['resting_von_mises_pa'] / 1e6:.0f} " if "resting_von_mises_pa" in found else ""
    sinks = f", and sinks {found['penetration_m']:.2f} m" if "penetration_m" in found else ""
    pressure = float(demands.solved({})["pipe.pressure"])
    at = "The" if pressure == demands.nominal["pipe.pressure"] else f"At {STRESS.show(pressure)}, as solved, the"
    return [f"{at} rock takes the peak stress {start}to {found[PEAK] / 1e6:.0f} MPa{sinks}."]


def _failure_probability(study: Study, table: Table, fitted: Surrogate | None) -> dict[str, Any]:
    nominal = study.resolve(study.values())
    if failure := failure_near(table, nominal):
        raise StepError(
            f"no failure probability is given, since the case nearest to the study's own values failed. "
            f"Case {failure['case']}: {failure['cause']}."
        )
    surrogate = fitted or single_solve(table, table.nearest(nominal))
    demands = Demands(study, surrogate)
    life, samples = life_of(study, demands), nominal["reliability.samples"]
    found = assess_life(life, samples, study.seed)
    years, weights = (life.times / YEAR).round(9).tolist(), found.sample.weights
    outside = {
        "all": _shares_outside(demands, found.at_blow, weights),
        "failing": _shares_outside(demands, found.at_yield, weights * found.failing),
    }
    at_nominal = {name: float(surrogate.predict(demands.solved({}), name)) for name in surrogate.networks}
    criterion = "the strain limit" if demands.plastic else "first yield"
    reliability = {
        "years": years,
        **_curve(found.total),
        "modes": {"burst": found.burst.pf.tolist(), "yield": found.yielding.pf.tolist()},
        "mode_details": {"burst": _curve(found.burst), "yield": _curve(found.yielding)},
        "without_impact": _curve(found.without_blow),
        "impact_year": years[life.blow_at],
        "monte_carlo": {**_curve(found.simulated), "samples": found.paths},
        "method": "Rice's formula given each pipe, averaged over pipes by importance sampling",
        "samples": samples,
        "yield_criterion": criterion,
        "resting_stress": "solved" if demands.rest_is_solved else "membrane",
        "share_outside_training_range": outside,
        "share_beyond_burst_formula": found.beyond_dnv,
    }
    if demands.rest_is_solved and not demands.plastic:
        simple = replace(life, resting=demands.membrane, blow=demands.membrane)
        reliability["with_membrane_stress"] = _curve(assess_life(simple, samples // 2, study.seed).without_blow)
    if nominal["output.paper_figures"]:
        reliability["sensitivity"] = _sensitivity(life, demands, found)
    headline = [
        f"Failure probability over {years[-1]:g} years, with the impact in year {years[life.blow_at]:g}: "
        + in_words(found.total),
        f"  by {criterion}, which is not yet a leak: {in_words(found.yielding)}",
        f"  by burst under pressure: {in_words(found.burst)}",
        f"  without the impact: {in_words(found.without_blow)}",
        f"  added by the impact in its year: {in_words(found.jump)}",
        *_rock_in_words(at_nominal, demands),
    ]
    rough = list(doubts.of_the_rise(table, surrogate, at_nominal))
    reliability["impact_jump"] = _single(found.jump) | {"is_rough": bool(rough)}
    warnings = [
        *doubts.of_the_study(study, life, demands),
        *doubts.of_the_solves(study, table, demands, at_nominal),
        *doubts.of_the_sample(found, outside),
        *rough,
    ]
    return {"headline": headline, "nominal": at_nominal, "reliability": reliability, "warnings": warnings}
