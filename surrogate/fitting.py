"""Training: 70 % of the cases fit the weights, 15 % choose among the fits, and 15 % are kept for the score."""

import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
from sklearn.exceptions import ConvergenceWarning
from sklearn.neural_network import MLPRegressor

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


def split_cases(count: int, seed: int) -> dict[str, np.ndarray]:
    order, held = np.random.default_rng(seed).permutation(count), round(0.15 * count)
    return {"train": order[2 * held :], "validation": order[held : 2 * held], "test": order[:held]}


def fit_surrogate(
    cases: Sequence[str], inputs: Columns, outputs: Columns, responses: Sequence[Response], hidden_units: int, seed: int
) -> Surrogate:
    """Fit one network for each response. `inputs` and `outputs` have one value for each case."""
    if len(cases) < FEWEST_CASES:
        raise ValueError(f"a surrogate needs {FEWEST_CASES} cases, not {len(cases)}")
    split = split_cases(len(cases), seed)
    ranges = {name: Input.spanning(name, np.asarray(values)[split["train"]]) for name, values in inputs.items()}
    networks = {}
    for response in responses:
        solved = np.asarray(outputs[response.name], float)
        own = solved - (np.asarray(outputs[response.base]) if response.base else 0.0)
        # The shift keeps zero finite, and stops differences that are nothing beside the response from counting.
        shift = 0.005 * float(np.abs(solved[split["train"]]).mean()) or 1.0 if response.logarithmic else None
        used = [one for name, one in ranges.items() if one.varies and response.depends_on(name)]
        target = own if shift is None else np.log(own + shift)
        networks[response.name] = replace(
            _fit_network(used, inputs, target, split, hidden_units, seed), log_shift=shift, base=response.base
        )

    surrogate = Surrogate(ranges, networks, {share: [cases[i] for i in rows] for share, rows in split.items()}, {})
    unseen = {name: np.asarray(values)[split["test"]] for name, values in inputs.items()}
    scores = {
        name: _score(np.asarray(outputs[name], float)[split["test"]], surrogate.predict(unseen, name))
        for name in networks
    }
    return replace(surrogate, scores=scores)


def _fit_network(
    used: list[Input], inputs: Columns, target: np.ndarray, split: dict[str, np.ndarray], hidden_units: int, seed: int
) -> Network:
    train, validation = split["train"], split["validation"]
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
        with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):  # The validation share judges it.
            fits.append(network.fit(x[train], y[train]))
    best = min(fits, key=lambda fit: np.square(fit.predict(x[validation]) - y[validation]).mean())
    weights = best.coefs_[0].tolist(), best.intercepts_[0].tolist(), best.coefs_[1][:, 0].tolist()
    return Network(tuple(one.name for one in used), centre, scale, *weights, float(best.intercepts_[1][0]))


def _score(solved: np.ndarray, predicted: np.ndarray) -> dict[str, float | None]:
    error, spread = np.abs(predicted - solved), solved.var()
    return {
        "r2_test": float(1 - np.mean(error**2) / spread) if spread > 1e-20 * solved.mean() ** 2 else None,
        "rms_error_test": float(np.sqrt(np.mean(error**2))),
        "worst_error_test": float(error.max()),
        "worst_relative_error_test": float((error / solved).max()) if solved.min() > 0 else None,
    }
