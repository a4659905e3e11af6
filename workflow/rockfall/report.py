"""The sections of a rockfall report, and its assumptions."""

from math import degrees
from typing import Any

from ...config.study import Study
from ...fem.impact.result import MOST_ENERGY_ERROR, MOST_HOURGLASS_RATIO
from ...surrogate.model import Surrogate
from ..report.blocks import Listing, Section
from ..report.probability import probability_section
from ..report.surfaces import surrogate_section
from ..table import Table, show
from .pictures import Solved, field_pictures, history_picture

_RESPONSES = (
    *("peak_von_mises_pa", "resting_von_mises_pa", "defect_von_mises_pa", "under_impact_von_mises_pa"),
    *("plastic_strain", "ovalisation", "crown_displacement_m", "penetration_m", "peak_force_n"),
)


def sections(study: Study, table: Table, surrogate: Surrogate | None, summary: dict[str, Any]) -> list[Section]:
    found = [_impact(study, table)]
    if surrogate:
        responses = ["peak_von_mises_pa", "resting_von_mises_pa", "penetration_m"]
        found.append(surrogate_section(study, table, surrogate, responses))
    return [*found, probability_section(summary["reliability"]), _checks(table, summary)]


def _impact(study: Study, table: Table) -> Section:
    leaves, row = study.leaves(), table.nearest(study.resolve(study.values()))
    solved = Solved(table.cases[row])
    result, inputs = solved.result, [f"{key} {leaves[key].show(column[row])}" for key, column in table.inputs.items()]
    which = f"Case {solved.name} is the solve nearest to the study's values: {', '.join(inputs)}. " if inputs else ""
    origin = "the defect's centre" if solved.case.geometry.defect_length else "the rock"
    where = (
        f"The stress peaks in the {result['peak_region']}, on its {result['peak_face']} face, "
        f"{abs(degrees(result['peak_angle_rad'])):.0f} degrees from the crown and {abs(result['peak_position_m']):.2f} m "
        f"along the pipe from {origin}."
    )
    values = Listing(["response", "value"], [show(key, result[key]) for key in _RESPONSES])
    return Section("The impact", [which + where, *field_pictures(solved), history_picture(solved), values])


def _checks(table: Table, summary: dict[str, Any]) -> Section:
    outputs, reliability = table.outputs, summary["reliability"]
    outside, elements = reliability["share_outside_training_range"], outputs["elements"]
    rows = [
        ["cases solved, and through their checks", f"{len(table.cases)} of {summary['cases']}", ""],
        [
            "worst energy error, of the rock's energy",
            f"{outputs['energy_error'].max():.2%}",
            f"{MOST_ENERGY_ERROR:.0%}",
        ],
        [
            "worst hourglass energy, of internal energy",
            f"{outputs['hourglass_ratio'].max():.1%}",
            f"{MOST_HOURGLASS_RATIO:.0%}",
        ],
        ["added mass", "none: the solver never scales mass", ""],
        ["elements in a case", f"{elements.min():,.0f} to {elements.max():,.0f}", ""],
        ["sampled pipes outside the solved range", f"{outside['all']['any']:.1%}", ""],
        ["the same, among those that yield", f"{outside['failing']['any']:.1%}", ""],
        ["pipes whose defect outgrows the burst formula", f"{reliability['share_beyond_burst_formula']:.1%}", ""],
    ]
    return Section("Checks", [Listing(["check", "found", "limit"], rows)])


def assumptions(study: Study, summary: dict[str, Any]) -> list[str]:
    values, reliability = study.values(), summary["reliability"]
    at_rest = (
        "the solver's own stress at rest under soil load and pressure: membrane plus bending, as under the rock"
        if reliability["resting_stress"] == "solved"
        else "the membrane stress of a ring as thin as the ligament, since the solves have no pressure"
    )
    criterion = (
        "The steel is plastic, so the yield mode compares the equivalent strain with pipe.strain_limit."
        if values["pipe.steel"] == "plastic"
        else "The steel is elastic, and first yield at one face of the wall counts as failure. That is not yet a leak "
        "or a burst, so the modes are shown apart."
    )
    return [
        "The impact model is verified against closed forms and another code. It is not yet validated by experiment.",
        criterion,
        f"Without the impact, the yield mode uses {at_rest}. No stresses from separate solves are added.",
        f"Stress is von Mises of the tensor on a face of the wall, averaged over a square of side "
        f"{values['solver.averaging_length'] * 1e3:g} mm. The stress at a sharp corner of the defect is higher.",
        "Burst is by DNV-RP-F101 under pressure alone, with no safety factor and no model error.",
        "One rock falls, with certainty, in the stated year. It is rigid, falls straight down and does not turn. "
        "Its stress does not last, and it leaves no dent that weakens the pipe afterwards.",
        "Pressure is a stationary random process, and never below zero. All else is drawn once for each pipe, "
        "independently. The defect grows steadily in depth and length, and is never repaired.",
        "The surrogate never extrapolates. For a pipe outside the solved range, or with another diameter or wall, its "
        "nearest answer is scaled as the ligament's membrane stress would be.",
        "The soil is one dry, uniform Drucker-Prager layer, with no compaction cap and no rate effect. It starts from "
        "Jaky's stress at rest, 1 - sin(friction angle), with the pipe already in place.",
        "The pipe is a shell with small strains. It is held along its axis at the ends of the model, has no weld, and "
        "its contents have no mass. It slides on the soil by less than an element.",
    ]
