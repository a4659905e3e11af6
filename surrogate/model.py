"""A fitted surrogate, as plain data that needs only NumPy to be asked."""

import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, Self

import numpy as np

from ..config.errors import InputError

FORMAT = 1
FEWEST_CASES = 10  # With fewer, the test share has one case, and no score.

type Columns = Mapping[str, Any]  # For each study key: a number, a word, or an array of them.


@dataclass(frozen=True)
class Input:
    """A study key and its training range: two ends in SI, or the words that were seen."""

    name: str
    lower: float = 0.0
    upper: float = 0.0
    choices: tuple[str, ...] = ()

    @classmethod
    def spanning(cls, name: str, values: np.ndarray) -> Self:
        if values.dtype.kind in "fiu":
            return cls(name, float(values.min()), float(values.max()))
        return cls(name, choices=tuple(sorted({str(value) for value in values})))

    @property
    def varies(self) -> bool:
        return self.lower < self.upper or len(self.choices) > 1

    def nearest(self, values: Any) -> Any:
        """The values, held inside the range."""
        return values if self.choices else np.clip(values, self.lower, self.upper)

    def features(self, values: Any) -> list[np.ndarray]:
        """Scaled to the range -1 to 1; one feature for each word."""
        if self.choices:
            return [np.where(np.asarray(values, str) == choice, 1.0, -1.0) for choice in self.choices]
        return [(2 * np.asarray(values, float) - self.lower - self.upper) / (self.upper - self.lower)]

    def outside(self, values: Any) -> np.ndarray:
        if self.choices:
            return ~np.isin(np.asarray(values, str), self.choices)
        slack = 1e-9 * max(abs(self.lower), abs(self.upper))
        return (np.asarray(values) < self.lower - slack) | (np.asarray(values) > self.upper + slack)


def feature_matrix(inputs: list[Input], columns: Columns) -> np.ndarray:
    return np.stack(np.broadcast_arrays(*(f for one in inputs for f in one.features(columns[one.name]))), axis=-1)


@dataclass(frozen=True)
class Network:
    """y = centre + scale * (tanh(x W + b) . v + c). With no inputs it is the constant `centre`.

    With a `log_shift`, the response is exp(y) - log_shift. It is never below zero. With a `base`, it is counted from
    that other response: a peak is then never predicted below the resting value of the same case.
    """

    inputs: tuple[str, ...]
    centre: float
    scale: float = 0.0
    hidden_weights: Any = ()
    hidden_bias: Any = ()
    output_weights: Any = ()
    output_bias: float = 0.0
    log_shift: float | None = None
    base: str | None = None

    def respond(self, features: np.ndarray | None) -> np.ndarray:
        y = np.asarray(self.centre)
        if features is not None:
            hidden = np.tanh(features @ np.asarray(self.hidden_weights) + self.hidden_bias)
            y = y + self.scale * (hidden @ np.asarray(self.output_weights) + self.output_bias)
        return np.maximum(0.0, y if self.log_shift is None else np.exp(y) - self.log_shift)


@dataclass(frozen=True)
class Surrogate:
    """Networks for several responses over the keys that a study varied. All values are SI.

    `split` names the cases that trained, validated and tested. `scores` has, for each response, `r2_test`,
    `rms_error_test`, `worst_error_test` and `worst_relative_error_test`. Where the scores are by leave-one-out, every
    case trained, and `left_out` has each one's prediction by a fit that had not seen it.
    """

    inputs: dict[str, Input]
    networks: dict[str, Network]
    split: dict[str, list[str]]
    scores: dict[str, dict[str, float | None]]
    left_out: dict[str, list[float]] = field(default_factory=dict)

    def predict(self, columns: Columns, response: str = "peak_von_mises_pa") -> np.ndarray:
        """One response, for numbers or arrays of each input. Ask `outside` whether to trust it."""
        network = self.networks[response]
        inputs = [self.inputs[name] for name in network.inputs]
        own = network.respond(feature_matrix(inputs, columns) if inputs else None)
        return own + self.predict(columns, network.base) if network.base else own

    def outside(self, columns: Columns) -> dict[str, np.ndarray]:
        """For each input, where it lies outside the training range."""
        return {name: one.outside(columns[name]) for name, one in self.inputs.items()}

    def to_dict(self) -> dict[str, Any]:
        return {"format": FORMAT, **asdict(self)}

    @classmethod
    def load(cls, path: str | Path) -> Self:
        """Read a run's surrogate.json. Raises InputError if it is not one."""
        try:
            data = json.loads(Path(path).read_bytes())
            if data["format"] == FORMAT:
                inputs = {k: Input(**{**v, "choices": tuple(v["choices"])}) for k, v in data["inputs"].items()}
                networks = {k: Network(**{**v, "inputs": tuple(v["inputs"])}) for k, v in data["networks"].items()}
                return cls(inputs, networks, data["split"], data["scores"], data["left_out"])
        except OSError as error:
            raise InputError(f"{path}: cannot be read: {error.strerror}.") from None
        except (ValueError, KeyError, TypeError, AttributeError):
            raise InputError(f"{path}: is damaged, or is not a surrogate.") from None
        raise InputError(f"{path}: has format {data['format']}, but this pipehazard reads format {FORMAT}.")
