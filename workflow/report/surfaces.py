"""The section on the surrogate: response surfaces, and predicted against solved."""

from itertools import combinations
from typing import Any

import numpy as np
from matplotlib.ticker import MaxNLocator

from ...config.study import Study
from ...surrogate.model import Surrogate
from ..table import Table, shown
from .blocks import Block, Listing, Picture, Section
from .drawing import in_usual_unit, label, panels, picture

_MOST_SURFACES = 6


def _surfaces(study: Study, surrogate: Surrogate, response: str) -> Picture | None:
    """Over pairs of inputs: first those within one section of the study, then those that matter most."""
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

    def rank(pair: tuple[str, str]) -> tuple[bool, float]:
        change = sum(np.ptp(surrogate.predict(centre | {key: lines[key]}, response)) for key in pair)
        return len({key.partition(".")[0] for key in pair}) > 1, -change

    pairs = sorted(combinations(lines, 2), key=rank)[:_MOST_SURFACES]
    least_range = 10 * (surrogate.scores[response]["rms_error_test"] or 0) / factor
    figure, plots = panels(-(-len(pairs) // 3), min(3, len(pairs)), 2.7)
    for axes, (across, up) in zip(plots, pairs, strict=False):
        x, y = np.meshgrid(lines[across], lines[up])
        values = np.broadcast_to(surrogate.predict(centre | {across: x, up: y}, response), x.shape) / factor
        margin = max(0, least_range - np.ptp(values)) / 2 + 1e-9
        levels = MaxNLocator(10).tick_values(values.min() - margin, values.max() + margin)
        filled = axes.contourf(in_usual_unit(leaves[across], x), in_usual_unit(leaves[up], y), values, levels)
        axes.set(xlabel=label(leaves[across]), ylabel=label(leaves[up]))
        axes.grid(False)
        figure.colorbar(filled, ax=axes)
    for axes in plots[len(pairs) :]:
        axes.remove()
    scale = "Each has its own colours, in steps no finer than about the surrogate's error."
    return picture(figure, f"Response surfaces of the {title}. {held} {scale}")


def parity(axes: Any, table: Table, surrogate: Surrogate, response: str) -> None:
    name, unit, factor = shown(response)
    solved = table.outputs[response] / factor
    predicted = np.broadcast_to(surrogate.predict(table.inputs, response), solved.shape) / factor
    axes.axline((solved.mean(), solved.mean()), slope=1, color="#999999", linewidth=0.8)
    for (share, cases), marker in zip(surrogate.split.items(), "o^s", strict=False):
        rows = np.isin(table.cases, cases)
        axes.plot(solved[rows], predicted[rows], marker, alpha=0.85, label=f"{share} ({rows.sum()})")
    if surrogate.left_out:
        axes.plot(solved, np.array(surrogate.left_out[response]) / factor, "s", label="each left out of the fit")
    axes.set(xlabel=f"solved [{unit}]", ylabel=f"predicted [{unit}]", title=name)
    axes.legend()


def surrogate_section(study: Study, table: Table, surrogate: Surrogate, responses: list[str]) -> Section:
    """The first of `responses` is the headline one."""
    responses = [response for response in responses if response in surrogate.networks]
    table = table.only(case for cases in surrogate.split.values() for case in cases)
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
    testing = (
        f"The {len(surrogate.split.get('test', ()))} test cases had no part in fitting it or in choosing among fits."
    )
    if surrogate.left_out:
        testing = "It is tested by leave-one-out: each case is predicted by a whole new fit to the others."
    blocks: list[Block | None] = [
        f"A neural network with one hidden layer stands in for the solver. {testing}",
        _surfaces(study, surrogate, responses[0]),
        picture(figure, "Predicted against solved."),
        Listing(["response", "R² on unseen cases", "root mean square error", "worst error"], scores),
        Listing(["input", "training range"], ranges),
    ]
    return Section("The surrogate", [block for block in blocks if block])
