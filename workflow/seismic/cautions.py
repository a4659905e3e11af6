"""Reasons not to trust one analysis, each in words."""

from collections.abc import Iterator, Mapping
from typing import Any

from ...config.ageing import aged_steel, weight_loss
from ...fem.shaking.chain import MOST_END_EFFECT

_MOST_TRIED_LOSS = 0.17  # The source paper's oldest pipe.


def wrinkling_strain(values: Mapping[str, Any]) -> float:
    """A low estimate of the axial strain at which the wall wrinkles: 0.175 t / R."""
    return 0.35 * values["pipe.wall"] / values["pipe.outer_diameter"]


def cautions(values: Mapping[str, Any], result: Mapping[str, Any]) -> Iterator[str]:
    """`values` are those of the pipe. A study gives its worst results, and none that it makes no use of."""
    if values["shaking.motion"] == "uniform":
        yield (
            "Under uniform motion a straight pipe rides with the ground and is hardly strained. That is no proof of "
            "safety: a travelling wave is what strains it."
        )
    if result["end_effect"] > MOST_END_EFFECT:
        yield (
            "In the strongest shaking the pipe slips for kilometres, and the far ends of its end springs are still "
            "felt. Its stress can then be a tenth off; see end_effect."
        )
    steel = aged_steel(values)
    if "tensile_strain" in result and result["peak_von_mises_pa"] > steel["yield_strength"]:
        yield "The steel is past yield. Its stress is reliable, but its strain can be a third off."
    if result["compressive_strain"] > wrinkling_strain(values):
        yield (
            f"The compressive strain passes {wrinkling_strain(values):.2%}, at which the wall may wrinkle. The "
            "thresholds of stress do not cover that."
        )
    if weight_loss(values) > _MOST_TRIED_LOSS:
        yield f"A pipe has lost over {_MOST_TRIED_LOSS:.0%} of its weight, which is beyond the source paper's cases."
    if (
        values["corrosion.soil"] == "own"
        and values["corrosion.depth_rate"] * values["corrosion.age"] > values["pipe.wall"]
    ):
        yield "At corrosion.depth_rate a pit can pass through the wall by this age. Leaks are not counted here."
