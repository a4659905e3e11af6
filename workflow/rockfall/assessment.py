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
from ...surrogate.model import FEWEST_CASES, Surrogate
from ..comparing import variant_tables
from ..summary import Run
from ..table import Table
from .claims import MASS, OFFSET, PEAK, VELOCITY, judge_claims
from .demands import Demands, single_solve

_IN_FORMULAS = (
    *("pipe.outer_diameter", "pipe.wall", "pipe.yield_strength", "pipe.tensile_strength", "pipe.pressure"),
    *("pipe.poissons_ratio", "pipe.strain_limit"),
)
_OF_DEFECT = ("defect.depth", "defect.length", "corrosion.depth_rate", "corrosion.length_rate")
_NOTABLE_SHARE = 0.05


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


def in_words(estimate: Estimate, at: int = -1) -> str:
    if estimate.is_bound[at]:
        return f"below {estimate.pf[at]:.1g} (no sample failed)"
    return f"{estimate.pf[at]:.3g} (standard error {estimate.standard_error[at]:.1g})"


def _shares_outside(surrogate: Surrogate, demands: Demands, state: State, weights: np.ndarray) -> dict[str, float]:
    """Of the weight, for each input and for any of them."""
    outside = {
        name: np.broadcast_to(mask, (len(weights), 1))[:, 0]
        for name, mask in surrogate.outside(demands.asked(state)).items()
    }
    outside["any"] = np.any([np.zeros(len(weights), bool), *outside.values()], axis=0)
    return {name: float(weights @ mask / (weights.sum() or 1)) for name, mask in outside.items()}


def assess(run: Run) -> dict[str, Any]:
    study = run.study
    found: dict[str, Any] = {"headline": [], "warnings": []}
    if not study.variants:
        found = _failure_probability(study, run.table, run.surrogate)
    if study.values()["output.paper_figures"]:
        tables = variant_tables(study, listed_cases(run), run.listing)
        found["claims"] = {name: judge_claims(table) for name, (table, _) in tables.items()}
    return found


def listed_cases(run: Run) -> Table:
    """The cases that the paper's figures and claims are about: those that do not feed the failure probability."""
    apart = zip(run.study.designs, run.listing["designs"], strict=True)
    table = run.table.only(case for design, cases in apart if design.surrogate != "shared" for case in cases)
    return table if table.cases else run.table


def _sensitivity(study: Study, demands: Demands, found: Lifetime) -> dict[str, Any]:
    """Curves for other rocks, inside the surrogate's range. As in the paper, mass and velocity are at their highest."""
    inputs = demands.surrogate.inputs
    known = {key: inputs[key] for key in (MASS, VELOCITY, OFFSET) if key in inputs and inputs[key].varies}
    centre = {
        key: float(one.nearest(demands.nominal[key])) if key == OFFSET else one.upper for key, one in known.items()
    }
    life, sweeps = life_of(study, demands), {}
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


def _rock_in_words(found: dict[str, float]) -> list[str]:
    if PEAK not in found:
        return []
    start = f"from {found['resting_von_mises_pa'] / 1e6:.0f} " if "resting_von_mises_pa" in found else ""
    sinks = f", and sinks {found['penetration_m']:.2f} m" if "penetration_m" in found else ""
    return [f"The rock takes the peak stress {start}to {found[PEAK] / 1e6:.0f} MPa{sinks}."]


def _failure_probability(study: Study, table: Table, fitted: Surrogate | None) -> dict[str, Any]:
    nominal = study.resolve(study.values())
    row = table.nearest(nominal)
    surrogate = fitted or single_solve(table, row)
    demands = Demands(study, surrogate)
    life, samples = life_of(study, demands), nominal["reliability.samples"]
    found = assess_life(life, samples, study.seed)
    years, weights = (life.times / YEAR).round(9).tolist(), found.sample.weights
    outside = {
        "all": _shares_outside(surrogate, demands, found.at_blow, weights),
        "failing": _shares_outside(surrogate, demands, found.at_yield, weights * found.failing),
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
        "impact_jump": _single(found.jump),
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
        reliability["sensitivity"] = _sensitivity(study, demands, found)
    headline = [
        f"Failure probability over {years[-1]:g} years, with the impact in year {years[life.blow_at]:g}: "
        + in_words(found.total),
        f"  by {criterion}, which is not yet a leak: {in_words(found.yielding)}",
        f"  by burst under pressure: {in_words(found.burst)}",
        f"  without the impact: {in_words(found.without_blow)}",
        f"  added by the impact in its year: {in_words(found.jump)}",
        *_rock_in_words(at_nominal),
    ]
    warnings = _solve_warnings(study, table, demands, row, fitted is not None) + _sampling_warnings(found, outside)
    if fitted and (rise := _rise_is_lost(table, fitted, at_nominal)):
        warnings.append(rise)
        reliability["impact_jump"]["is_rough"] = True
    ignored = [n for n, v in study.entries() if isinstance(v, Value) and v.is_random and n not in life.variables]
    if ignored:
        warnings.append(f"The scatter of {', '.join(ignored)} is not counted, since no design varies it.")
    return {"headline": headline, "nominal": at_nominal, "reliability": reliability, "warnings": warnings}


def _solve_warnings(study: Study, table: Table, demands: Demands, row: int, fitted: bool) -> list[str]:
    warnings, inputs, leaves = [], demands.surrogate.inputs, study.leaves()
    asked, solved = demands.asked({}), demands.solved({})
    for name, is_outside in demands.surrogate.outside(asked).items():
        if is_outside and name != "pipe.pressure":
            show = leaves[name].show
            warnings.append(
                f"The study's {name} of {show(asked[name])} was not solved. The impact is that of "
                f"{show(solved[name]) if not inputs[name].choices else 'the solved cases'}, so the answer may be wrong."
            )
    if not fitted and len(table.cases) > 1:
        warnings.append(
            f"A surrogate needs {FEWEST_CASES} cases, so the probability rests on one solve: {table.cases[row]}."
        )
    pressure = dict(study.entries())["pipe.pressure"]
    if not demands.pressurised:
        warnings.append(
            "The solves have little or no pressure, and none was added to them. The impact is judged on an empty "
            "pipe, and pressure apart from it, by the ligament's membrane stress. The two together may be worse."
        )
    elif (pressure.is_random or pressure.mean > demands.highest_pressure) and not (
        "pipe.pressure" in inputs and inputs["pipe.pressure"].varies
    ):
        warnings.append(
            f"Every solve is at {STRESS.show(demands.highest_pressure)}. At other pressures the response is assumed to "
            "be in proportion, and the blow no weaker. Vary pipe.pressure in a design to solve them."
        )
    if "False" in table.outputs.get("rock_stopped", ()):
        warnings.append("solver.duration ended some solves before the rock had stopped. Their peaks may be too low.")
    return warnings


def _rise_is_lost(table: Table, surrogate: Surrogate, found: dict[str, float]) -> str | None:
    """The rock often adds little to a pressurised defect, and a high R2 for the whole stress says nothing of that."""
    rest, unseen = "resting_von_mises_pa", table.only(surrogate.split.get("test", ()))
    if not (unseen.cases and rest in found and PEAK in found):
        return None
    predicted = surrogate.predict(unseen.inputs, PEAK) - surrogate.predict(unseen.inputs, rest)
    error = np.sqrt(np.mean(np.square(predicted - (unseen.outputs[PEAK] - unseen.outputs[rest]))))
    if (rise := found[PEAK] - found[rest]) > 3 * error:
        return None
    return (
        f"The rock adds only {rise / 1e6:.1f} MPa to the peak stress, and the surrogate's error in such a rise is "
        f"{error / 1e6:.1f} MPa. What the impact adds to the probability is small, but only roughly known."
    )


def _sampling_warnings(found: Lifetime, outside: dict[str, dict[str, float]]) -> list[str]:
    warnings = []
    names = [name for name in outside["all"] if max(o[name] for o in outside.values()) > _NOTABLE_SHARE / 5]
    if max(shares["any"] for shares in outside.values()) > _NOTABLE_SHARE:
        warnings.append(
            f"{outside['all']['any']:.0%} of the sampled pipes, and {outside['failing']['any']:.0%} of those that "
            f"yield, lie outside the solved range of {', '.join(names[:-1])}."
        )
    if found.beyond_dnv > _NOTABLE_SHARE / 5:
        warnings.append(
            f"In {found.beyond_dnv:.0%} of the pipes the defect grows past 85 % of the wall, where the burst formula "
            "no longer holds. A defect through the wall is counted as a burst."
        )
    total, counted = found.total, found.simulated
    error = np.hypot(total.standard_error[-1], counted.standard_error[-1])
    if not counted.is_bound[-1] and abs(total.pf[-1] - counted.pf[-1]) > max(4 * error, 0.1 * total.pf[-1]):
        warnings.append(
            f"Crossings are not rare here, so Rice's formula is only approximate: counting sample paths gives "
            f"{in_words(counted)}."
        )
    return warnings
