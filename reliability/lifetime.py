"""Failure probability of one corroding pipe over its life, under a pressure that varies and one blow.

Pressure is a random process. Everything else is drawn once for each pipe. Given such a pipe, each mode fails above some
pressure that falls as the defect grows; Rice's formula gives the first passage of that barrier, and the results are
averaged over pipes. Burst and yield are in series: their barrier is the lower one. The blow is one event: a pipe that
has survived until then meets it at the pressure of that moment, and its stress does not last.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import ndtr

from ..config.values import Share, Value
from .capacity import DNV_DEEPEST, burst_pressure_dnv
from .marginals import FURTHEST, from_normal
from .passage import first_passage, path_times, sample_paths
from .sampling import Estimate, Sample, sample_towards_failure, with_bounds

type State = dict[str, Any]  # Study keys, as SI arrays that broadcast to [pipe, ...].
type Demand = Callable[[State], np.ndarray]

_BATCH = 2000
_PRESSURE_SCORES = np.linspace(-FURTHEST, FURTHEST, 69)
_MOST_PATH_POINTS = 3e7


@dataclass(frozen=True)
class Life:
    """`variables` holds the study's values by key. The demands and `limit`, a key, are all stresses or all strains."""

    variables: Mapping[str, Value]
    resting: Demand  # Must rise with pressure, beyond any dip at the lowest pressures.
    blow: Demand
    limit: str
    times: np.ndarray  # s, from zero.
    blow_at: int  # An index of `times`.
    correlation_time: float

    @property
    def random_keys(self) -> list[str]:
        return [name for name, value in self.variables.items() if value.is_random and name != "pipe.pressure"]

    def state(self, scores: np.ndarray, time: np.ndarray | float) -> State:
        """Pipes along the first axis, and `time` along the second."""
        state: State = {name: np.full((1, 1), value.mean) for name, value in self.variables.items()}
        for name, column in zip(self.random_keys, scores.T, strict=True):
            state[name] = from_normal(self.variables[name], column)[:, None]
        if isinstance(self.variables["defect.depth"].mean, Share):
            state["defect.depth"] = state["defect.depth"] * state["pipe.wall"]
        for size in ("depth", "length"):
            growth = np.maximum(state[f"corrosion.{size}_rate"], 0) * time
            state[f"defect.{size}"] = np.maximum(state[f"defect.{size}"], 0) + growth
        return state

    def at_pressure(self, state: State, score: np.ndarray) -> State:
        return {**state, "pipe.pressure": np.maximum(from_normal(self.variables["pipe.pressure"], score), 0.0)}

    def margin(self, demand: Demand, state: State, score: np.ndarray) -> np.ndarray:
        margin = state[self.limit] - demand(self.at_pressure(state, score))
        if np.isnan(margin).any():
            raise ArithmeticError("the yield limit state is not a number for some sampled pipes")
        return margin


@dataclass(frozen=True)
class Lifetime:
    """Curves over `Life.times`. At the time of the blow they include it."""

    total: Estimate
    burst: Estimate
    yielding: Estimate
    without_blow: Estimate
    jump: Estimate  # One value: what the blow adds at its own time.
    simulated: Estimate  # `total` again, by counting sample paths.
    paths: int
    sample: Sample
    beyond_dnv: float  # Share of the pipes whose defect outgrows the burst formula's range.
    at_blow: State  # One state of each sampled pipe at the blow, and
    at_yield: State  # the state in which it would just yield at the end of its life.
    failing: np.ndarray  # Each pipe's probability of yielding by then.
    barrier: np.ndarray  # Of each pipe at each time, as a standard normal score of the pressure.


def _barrier(margin: Callable[[np.ndarray], np.ndarray], shape: tuple[int, ...]) -> np.ndarray:
    """The pressure, as a standard normal score, at which a falling margin reaches zero."""
    lower, upper = np.full(shape, -FURTHEST), np.full(shape, FURTHEST)
    at_lower, at_upper = margin(lower), margin(upper)
    never, always = (at_upper > 0) & (at_lower > 0), at_lower <= 0
    for _ in range(8):
        middle = (lower + upper) / 2
        safe = (at_middle := margin(middle)) > 0
        lower, at_lower = np.where(safe, middle, lower), np.where(safe, at_middle, at_lower)
        upper, at_upper = np.where(safe, upper, middle), np.where(safe, at_upper, at_middle)
    root = lower + (upper - lower) * at_lower / np.where(at_lower > at_upper, at_lower - at_upper, np.inf)
    return np.where(never, FURTHEST, np.where(always, -FURTHEST, root))


def _barriers(life: Life, scores: np.ndarray, times: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Of burst and of yield at rest, as [pipe, time]."""
    state, shape = life.state(scores, times[None, :]), (len(scores), len(times))
    keys = ("pipe.outer_diameter", "pipe.wall", "pipe.tensile_strength", "defect.depth", "defect.length")
    capacity = burst_pressure_dnv(*(state[name] for name in keys))
    burst = _barrier(lambda score: capacity - life.at_pressure(state, score)["pipe.pressure"], shape)
    return burst, _barrier(lambda score: life.margin(life.resting, state, score), shape)


def _blow_hazard(life: Life, scores: np.ndarray, barrier: np.ndarray) -> np.ndarray:
    """Probability that the blow fails a pipe, given that its pressure is below `barrier` at that moment.

    The margin need not be monotonic: pressure stiffens the ring, so a blow can be worst in an empty pipe.
    """
    state, grid = life.state(scores, life.times[life.blow_at]), _PRESSURE_SCORES
    margin = np.broadcast_to(life.margin(life.blow, state, grid[None, :]), (len(scores), len(grid)))
    first, second = margin[:, :-1], margin[:, 1:]
    root = grid[:-1] + np.diff(grid) * first / np.where(first != second, first - second, np.inf)
    lower, upper = np.where(first <= 0, grid[:-1], root), np.where(second <= 0, grid[1:], root)
    upper = np.minimum(upper, barrier[:, None])
    fails = ((first <= 0) | (second <= 0)) & (lower < upper)
    mass = np.where(lower > 0, ndtr(-lower) - ndtr(-upper), ndtr(upper) - ndtr(lower))
    return np.minimum(1.0, np.where(fails, mass, 0.0).sum(axis=1) / ndtr(barrier))


def _conditional(life: Life, scores: np.ndarray) -> dict[str, np.ndarray]:
    """Barriers and probabilities of each pipe, as [pipe, time]."""
    burst, resting = _barriers(life, scores, life.times)
    series, after = np.minimum(burst, resting), np.arange(len(life.times)) >= life.blow_at

    def with_blow(barrier: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        pf = first_passage(life.times, barrier, life.correlation_time)
        return pf, (1 - pf) * _blow_hazard(life, scores, barrier[:, life.blow_at])[:, None] * after

    (without, added), yielding = with_blow(series), with_blow(resting)
    return {
        "barrier": series,
        "yield_barrier": resting[:, -1:],
        "total": without + added,
        "burst": first_passage(life.times, burst, life.correlation_time),
        "yielding": yielding[0] + yielding[1],
        "without_blow": without,
        "jump": added[:, [life.blow_at]],
    }


def _in_batches(life: Life, scores: np.ndarray) -> dict[str, np.ndarray]:
    parts = [_conditional(life, scores[start : start + _BATCH]) for start in range(0, len(scores), _BATCH)]
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


def _simulate(life: Life, scores: np.ndarray, barrier: np.ndarray, rng: np.random.Generator) -> tuple[Estimate, int]:
    """Count the pipes that fail along one pressure history each. This shares no formula with `first_passage`."""
    grid, nearest = path_times(life.times, life.correlation_time)
    count = min(len(scores), max(1, int(_MOST_PATH_POINTS / len(grid))))
    place = np.interp(grid, life.times, np.arange(len(life.times)))
    before = np.minimum(place.astype(int), len(life.times) - 2)
    failed, start = np.zeros(len(life.times)), 0
    for paths in sample_paths(grid, life.correlation_time, count, rng):
        rows, start = slice(start, start + len(paths)), start + len(paths)
        over = paths >= barrier[rows, before] + np.diff(barrier[rows])[:, before] * (place - before)
        moment = nearest[life.blow_at]
        state = life.state(scores[rows], life.times[life.blow_at])
        over[:, moment] |= life.margin(life.blow, state, paths[:, [moment]])[:, 0] <= 0
        failed += np.logical_or.accumulate(over, axis=1)[:, nearest].sum(axis=0)
    pf = failed / count
    return with_bounds(pf, np.sqrt(pf * (1 - pf) / count), count), count


def assess_life(life: Life, samples: int, seed: int) -> Lifetime:
    rng = np.random.default_rng(seed)

    def targets(scores: np.ndarray) -> np.ndarray:
        found = _in_batches(life, scores)
        return np.concatenate([found["burst"][:, [0, -1]], found["yielding"][:, [0, -1]], found["jump"]], axis=1)

    sample = sample_towards_failure(targets, len(life.random_keys), samples, rng)
    found = _in_batches(life, sample.scores)
    simulated, paths = _simulate(life, sample.scores[: sample.plain], found["barrier"], rng)
    end = life.state(sample.scores, life.times[-1])
    too_deep = np.broadcast_to(end["defect.depth"] > DNV_DEEPEST * end["pipe.wall"], (samples, 1))
    return Lifetime(
        **{name: sample.average(found[name]) for name in ("total", "burst", "yielding", "without_blow", "jump")},
        simulated=simulated,
        paths=paths,
        sample=sample,
        beyond_dnv=float(sample.weights @ too_deep[:, 0]),
        at_blow=life.at_pressure(
            life.state(sample.scores, life.times[life.blow_at]), rng.standard_normal((samples, 1))
        ),
        at_yield=life.at_pressure(end, found["yield_barrier"]),
        failing=found["yielding"][:, -1],
        barrier=found["barrier"],
    )


def with_another_blow(life: Life, found: Lifetime) -> tuple[Estimate, Estimate]:
    """The failure probability and its jump, for the pipes of `found` under the blow of `life`."""
    scores, without = found.sample.scores, first_passage(life.times, found.barrier, life.correlation_time)
    batches = (slice(start, start + _BATCH) for start in range(0, len(scores), _BATCH))
    hazard = np.concatenate([_blow_hazard(life, scores[rows], found.barrier[rows, life.blow_at]) for rows in batches])
    added = (1 - without) * hazard[:, None] * (np.arange(len(life.times)) >= life.blow_at)
    return found.sample.average(without + added), found.sample.average(added[:, [life.blow_at]])
