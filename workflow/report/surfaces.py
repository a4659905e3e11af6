"""The section on the surrogate: response surfaces, and predicted against solved."""

from itertools import combinations
from typing import Any

import numpy as np

from ...config.study import Study
from ...surrogate.model import Surrogate
from ..table import Table, shown
from .blocks import Block, Listing, Picture, Section
from .drawing import in_usual_unit, label, panels, picture

_MOST_SURFACES = 6


def _surfaces(study: Study, surrogate: Surrogate, response: str) -> Picture | None:
    """Over pairs of inputs: those that the response depends on most come first."""
    leaves, nominal, (name, unit, factor) = study.leaves(), study.resolve(study.values()), shown(response)
    centre: dict[str, Any] = {
        key: one.nearest(nominal[key]) if nominal[key] is not None else (one.choices or [one.lower])[0]
        for key, one in surrogate.inputs.items()
    }
    lines = {k: np.linspace(v.lower, v.upper, 41) for k, v in surrogate.inputs.items() if v.lower < v.upper}
    if not lines:
        return None
    title, held = f"{name} [{unit}]", "The other inputs are at the study's values."
    if len(lines) == 1:
        ((key, line),), (figure, (axes,)) = lines.items(), panels()
        values = np.broadcast_to(surrogate.predict(centre | lines, response), line.shape)
        axes.plot(in_usual_unit(leaves[key], line), values / factor)
        axes.set(xlabel=label(leaves[key]), ylabel=title)
        return picture(figure, f"The surrogate's {name}. {held}")

    def of_one_section(pair: tuple[str, str]) -> bool:
        return len({key.partition(".")[0] for key in pair}) == 1

    weight = {key: np.ptp(surrogate.predict(centre | {key: line}, response)) for key, line in lines.items()}
    pairs = sorted(combinations(lines, 2), key=lambda pair: (not of_one_section(pair), -sum(map(weight.get, pair))))  # type: ignore[arg-type]
    pairs = pairs[:_MOST_SURFACES]
    figure, plots = panels(-(-len(pairs) // 3), min(3, len(pairs)), 2.7)
    for axes, (across, up) in zip(plots, pairs, strict=False):
        x, y = np.meshgrid(lines[across], lines[up])
        values = np.broadcast_to(surrogate.predict(centre | {across: x, up: y}, response), x.shape) / factor
        filled = axes.contourf(in_usual_unit(leaves[across], x), in_usual_unit(leaves[up], y), values, 10)
        axes.set(xlabel=label(leaves[across]), ylabel=label(leaves[up]))
        axes.grid(False)
        figure.colorbar(filled, ax=axes)
    for axes in plots[len(pairs) :]:
        axes.remove()
    return picture(figure, f"Response surfaces of the {title}. Each has its own colour scale. {held}")


def parity(axes: Any, table: Table, surrogate: Surrogate, response: str) -> None:
    name, unit, factor = shown(response)
    solved = table.outputs[response] / factor
    predicted = np.broadcast_to(surrogate.predict(table.inputs, response), solved.shape) / factor
    axes.axline((solved.mean(), solved.mean()), slope=1, color="#999999", linewidth=0.8)
    for (share, cases), marker in zip(surrogate.split.items(), "o^s", strict=True):
        rows = np.isin(table.cases, cases)
        axes.plot(solved[rows], predicted[rows], marker, alpha=0.85, label=f"{share} ({rows.sum()})")
    axes.set(xlabel=f"solved [{unit}]", ylabel=f"predicted [{unit}]", title=name)
    axes.legend()


def surrogate_section(study: Study, table: Table, surrogate: Surrogate, responses: list[str]) -> Section:
    """The first of `responses` is the headline one."""
    figure, plots = panels(1, len(responses), 3.0)
    for axes, response in zip(plots, responses, strict=True):
        parity(axes, table, surrogate, response)
    scores = []
    for response, score in surrogate.scores.items():
        name, unit, factor = shown(response)
        errors = [f"{(score[key] or 0) / factor:.3g} {unit}" for key in ("rms_error_test", "worst_error_test")]
        scores.append([name, "no spread" if score["r2_test"] is None else f"{score['r2_test']:.4f}", *errors])
    leaves = study.leaves()
    ranges = [
        [key, ", ".join(one.choices) or f"{leaves[key].show(one.lower)} to {leaves[key].show(one.upper)}"]
        for key, one in surrogate.inputs.items()
    ]
    blocks: list[Block | None] = [
        f"A neural network with one hidden layer stands in for the solver. The {len(surrogate.split['test'])} test "
        "cases had no part in fitting it or in choosing among fits.",
        _surfaces(study, surrogate, responses[0]),
        picture(figure, "Predicted against solved."),
        Listing(["response", "R² on the test cases", "root mean square error", "worst error"], scores),
        Listing(["input", "training range"], ranges),
    ]
    return Section("The surrogate", [block for block in blocks if block])
