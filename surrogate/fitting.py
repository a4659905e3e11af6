"""Training: 70 % of the cases fit the weights, 15 % choose among the fits, and 15 % are kept for the score.

A small table can be scored by leave-one-out: the whole fit is repeated without each case in turn.
"""

import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
from sklearn.exceptions import ConvergenceWarning
from sklearn.neural_network import MLPRegressor
from threadpoolctl import threadpool_limits

from .model import FEWEST_CASES, Columns, Input, Network, Surrogate, feature_matrix

_PENALTIES = (1e-4, 3e-3, 3e-2, 3e-1)
_STARTS = 2


@dataclass(frozen=True)
class Response:
    """What to fit. `base` must come earlier in the list, and never be above this response in any case."""

    name: str
    logarithmic: bool = False
    base: str | None = None
    depends_on: Callable[[str], bool] = lambda key: True


@dataclass(frozen=True)
class _Rows:
    train: np.ndarray
    validation: np.ndarray
    final: np.ndarray | None  # If given, the chosen settings are fitted again to these.


def split_cases(count: int, seed: int) -> dict[str, np.ndarray]:
    order, held = np.random.default_rng(seed).permutation(count), round(0.15 * count)
    return {"train": order[2 * held :], "validation": order[held : 2 * held], "test": order[:held]}


@threadpool_limits.wrap(limits=1)  # On such small matrices, threads that wait for a busy core cost a hundredfold.
def fit_surrogate(
    cases: Sequence[str],
    inputs: Columns,
    outputs: Columns,
    responses: Sequence[Response],
    hidden_units: int,
    seed: int,
    leave_one_out: bool = False,
) -> Surrogate:
    """Fit one network for each response. `inputs` and `outputs` have one value for each case."""
    if len(cases) < FEWEST_CASES:
        raise ValueError(f"a surrogate needs {FEWEST_CASES} cases, not {len(cases)}")
    inputs, everything = {name: np.asarray(values) for name, values in inputs.items()}, np.arange(len(cases))
    solved = {response.name: np.asarray(outputs[response.name], float) for response in responses}

    def fit(train: np.ndarray, validation: np.ndarray, final: np.ndarray | None = None) -> Surrogate:
        rows = _Rows(train, validation, final)
        ranges = {name: Input.spanning(name, values) for name, values in inputs.items()}
        networks = {one.name: _fit_response(one, ranges, inputs, solved, rows, hidden_units, seed) for one in responses}
        return Surrogate(ranges, networks, {}, {})

    def fit_to_all(rows: np.ndarray) -> Surrogate:
        order, held = np.random.default_rng(seed).permutation(rows), round(0.2 * len(rows))
        return fit(order[held:], order[:held], final=rows)

    def answers(surrogate: Surrogate, rows: np.ndarray) -> dict[str, np.ndarray]:
        asked = {name: values[rows] for name, values in inputs.items()}
        return {name: np.broadcast_to(surrogate.predict(asked, name), len(rows)) for name in solved}

    if leave_one_out:
        split, tested, surrogate = {"train": everything}, everything, fit_to_all(everything)
        each = [answers(fit_to_all(np.delete(everything, row)), np.array([row])) for row in everything]
        predicted = {name: np.concatenate([one[name] for one in each]) for name in solved}
    else:
        split = split_cases(len(cases), seed)
        tested, surrogate = split["test"], fit(split["train"], split["validation"])
        predicted = answers(surrogate, tested)
    return replace(
        surrogate,
        split={share: [cases[i] for i in rows.tolist()] for share, rows in split.items()},
        scores={name: _score(solved[name][tested], predicted[name]) for name in solved},
        left_out={name: values.tolist() for name, values in predicted.items() if leave_one_out},
    )


def _fit_response(
    response: Response,
    ranges: dict[str, Input],
    inputs: Columns,
    solved: Columns,
    rows: _Rows,
    hidden_units: int,
    seed: int,
) -> Network:
    own = solved[response.name] - (solved[response.base] if response.base else 0.0)
    # The shift keeps zero finite, and stops differences that are nothing beside the response from counting.
    shift = 0.005 * float(np.abs(solved[response.name][rows.train]).mean()) or 1.0 if response.logarithmic else None
    used = [one for name, one in ranges.items() if one.varies and response.depends_on(name)]
    target = own if shift is None else np.log(np.maximum(own, 0) + shift)
    return replace(_fit_network(used, inputs, target, rows, hidden_units, seed), log_shift=shift, base=response.base)


def _fit_network(
    used: list[Input], inputs: Columns, target: np.ndarray, rows: _Rows, hidden_units: int, seed: int
) -> Network:
    train, validation = rows.train, rows.validation
    centre, scale = float(target[train].mean()), float(target[train].std())
    if not used or scale <= 1e-12 * abs(centre):
        return Network((), centre)
    x, y = feature_matrix(used, inputs), (target - centre) / scale
    fits = []
    for penalty, start in product(_PENALTIES, np.random.default_rng(seed).integers(2**31, size=_STARTS)):
        network = MLPRegressor(
            hidden_layer_sizes=(hidden_units,),
            activation="tanh",
            solver="lbfgs",
            alpha=penalty,
            max_iter=800,
            tol=1e-7,
            random_state=int(start),
        )
        fits.append(_trained(network, x[train], y[train]))
    best = min(fits, key=lambda fit: np.square(fit.predict(x[validation]) - y[validation]).mean())
    if rows.final is not None:
        best = _trained(best, x[rows.final], y[rows.final])
    weights = best.coefs_[0].tolist(), best.intercepts_[0].tolist(), best.coefs_[1][:, 0].tolist()
    return Network(tuple(one.name for one in used), centre, scale, *weights, float(best.intercepts_[1][0]))


def _trained(network: MLPRegressor, x: np.ndarray, y: np.ndarray) -> MLPRegressor:
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):  # The validation share judges it.
        return network.fit(x, y)


def _score(solved: np.ndarray, predicted: np.ndarray) -> dict[str, float | None]:
    error, spread = np.abs(predicted - solved), solved.var()
    return {
        "r2_test": float(1 - np.mean(error**2) / spread) if spread > 1e-20 * solved.mean() ** 2 else None,
        "rms_error_test": float(np.sqrt(np.mean(error**2))),
        "worst_error_test": float(error.max()),
        "worst_relative_error_test": float((error / solved).max()) if solved.min() > 0 else None,
    }
