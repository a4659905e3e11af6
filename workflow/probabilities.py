"""Failure probabilities as the summary holds them, and in words."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..config.study import Study
from ..config.units import YEAR
from ..reliability.curves import annual, first_above
from ..reliability.sampling import Estimate
from ..reliability.search import SMALLEST

type Curve = dict[str, Any]


def years_of(study: Study, *moments: float) -> np.ndarray:
    """The whole years of the service life, its end, and any other moments [s]."""
    life = study.values()["service.life"] / YEAR
    return np.unique(np.round([*np.arange(life), life, *(moment / YEAR for moment in moments)], 9))


def listed(values: np.ndarray) -> list[float | None]:
    return [None if np.isnan(value) else value for value in np.asarray(values, float).tolist()]


def finite(value: float | np.ndarray) -> float | None:
    """JSON has no infinity."""
    return float(value) if np.isfinite(value) else None


def curve(found: Estimate, years: np.ndarray | None = None) -> Curve:
    plain = {name: getattr(found, name).tolist() for name in ("pf", "standard_error", "is_bound")}
    if years is None:
        return plain
    rate, error = annual(years, found)
    return {**plain, "annual_pf": listed(rate), "annual_standard_error": listed(error)}


def single(found: Estimate) -> dict[str, Any]:
    """At the last time."""
    return {name: values[-1] for name, values in curve(found).items()}


def over_time(study: Study, years: np.ndarray, total: Estimate, modes: Mapping[str, Estimate]) -> dict[str, Any]:
    """The part of `reliability` that every kind of study has."""
    found = {
        "years": years.tolist(),
        **curve(total, years),
        "modes": {name: mode.pf.tolist() for name, mode in modes.items()},
        "mode_details": {name: curve(mode, years) for name, mode in modes.items()},
    }
    if (target := study.values()["reliability.target"]) is not None:
        found["target"] = {
            "pf": target,
            "basis": study.values()["reliability.target_basis"],
            "passed_in_year": year_passed(study, years, total),
            "modes": {name: year_passed(study, years, mode) for name, mode in modes.items()},
            "is_certain": not (total.is_bound & (total.pf > target)).any(),
        }
    return found


def against_target(study: Study, years: np.ndarray, found: Estimate) -> np.ndarray:
    """The curve that the target is for."""
    return annual(years, found)[0] if study.values()["reliability.target_basis"] == "annual" else found.values


def year_passed(study: Study, years: np.ndarray, found: Estimate) -> float | None:
    target = study.values()["reliability.target"]
    return None if target is None else first_above(years, against_target(study, years, found), target)


def widened(lower: Estimate, upper: Estimate, years: np.ndarray) -> dict[str, list]:
    """From the surrogate's two ends, with two standard errors of the sampling beyond each."""
    (least, below), (most, above) = annual(years, lower), annual(years, upper)
    return {
        "lower": np.maximum(0, lower.values - 2 * lower.standard_error).tolist(),
        "upper": np.minimum(1, upper.pf + 2 * upper.standard_error).tolist(),
        "annual_lower": listed(np.maximum(0, least - 2 * below)),
        "annual_upper": listed(np.minimum(1, most + 2 * above)),
    }


def in_words(found: Estimate) -> str:
    """At the last time."""
    return stated(single(found))


def stated(found: Mapping[str, Any]) -> str:
    pf, error = found["pf"], found["standard_error"]
    if found["is_bound"]:
        return f"below {pf:.2g} (no sample failed)"
    if pf < SMALLEST:
        return f"below {SMALLEST:g}"
    if pf > 1 - 1e-12 and error < 1e-8:
        return "1 (no sample survived)"
    return f"{pf:.3g} (standard error {error:.1g})"


def annual_in_words(found: Curve, at: int) -> str:
    """If no sample failed in that year, the bound is all that has failed by then."""
    rate, error = found["annual_pf"][at], found["annual_standard_error"][at]
    if rate is None:
        return "next to no pipe is left"
    if rate < SMALLEST:
        return f"below {max(SMALLEST, found['pf'][at]):.1g}"
    return f"{rate:.2g} (standard error {error:.1g})"


def verdict_on(target: float, found: Mapping[str, Any]) -> str:
    """A bound that is above the target does not show that the probability is."""
    return "met" if found["pf"] <= target else "too small to be resolved" if found["is_bound"] else "not met"


def when_passed(year: float | None) -> str:
    return "in no year" if year is None else f"in year {year:g}" if year else "from the start"


def target_in_words(reliability: dict[str, Any]) -> list[str]:
    if not (target := reliability.get("target")):
        return []
    name, year = f"The {target['basis']} target of {target['pf']:g}", target["passed_in_year"]
    doubt = "" if target["is_certain"] else " It may be passed sooner: the samples are too few to resolve it."
    if year is None:
        return [f"{name} is {'met' if target['is_certain'] else 'not seen to be passed'} throughout.{doubt}"]
    return [f"{name} is passed {when_passed(year)}.{doubt}"]


def drivers_in_words(shares: Mapping[str, float], start: str) -> list[str]:
    leading = [
        f"{name} ({share:.0%})" for name, share in sorted(shares.items(), key=lambda one: -one[1]) if share > 0.05
    ]
    return [f"{start} {', '.join(leading[:4])}."] if leading else []
