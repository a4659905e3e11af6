"""Random variables as functions of a standard normal one."""

from collections.abc import Callable
from functools import lru_cache
from math import sqrt
from typing import Any

import numpy as np
from scipy.special import ndtr

from ..config.values import Value

FURTHEST = 8.5  # Standard deviations. Beyond them lies a probability of 1e-17, which is taken as none.
_SCORES = np.linspace(-FURTHEST, FURTHEST, 3401)


def _distribution(law: str, mean: float, sd: float) -> Any:
    import openturns as ot  # Slow to load.

    makers: dict[str, Callable[[], Any]] = {
        "normal": lambda: ot.Normal(mean, sd),
        "lognormal": lambda: ot.LogNormalMuSigma(mean, sd, 0.0).getDistribution(),
        "gumbel": lambda: ot.GumbelMuSigma(mean, sd).getDistribution(),
        "weibull": lambda: ot.WeibullMinMuSigma(mean, sd, 0.0).getDistribution(),
        "gamma": lambda: ot.GammaMuSigma(mean, sd, 0.0).getDistribution(),
        "exponential": lambda: ot.Exponential(1 / mean),
        "uniform": lambda: ot.Uniform(mean - sqrt(3) * sd, mean + sqrt(3) * sd),
    }
    return makers[law]()


@lru_cache(maxsize=128)
def _quantiles(law: str, mean: float, sd: float) -> np.ndarray:
    # In units of the standard deviation: OpenTURNS' tolerances are absolute, and a corrosion rate is 1e-12 in SI.
    distribution = _distribution(law, mean / sd, 1.0)
    quantiles = [distribution.computeScalarQuantile(float(ndtr(-abs(u))), bool(u > 0)) for u in _SCORES]
    return sd * np.maximum.accumulate(quantiles)


def from_normal(value: Value, score: np.ndarray) -> np.ndarray:
    """The variable where a standard normal one is `score`. OpenTURNS' quantiles are tabled, for speed."""
    if not value.is_random:
        return np.full(np.shape(score), float(value.mean))
    table = _quantiles(value.law, float(value.mean), value.sd)
    place = (np.clip(score, -FURTHEST, FURTHEST) + FURTHEST) * ((len(table) - 1) / (2 * FURTHEST))
    below = np.minimum(place.astype(int), len(table) - 2)
    return table[below] + (place - below) * (table[below + 1] - table[below])
