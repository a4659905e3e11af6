"""Quick forms of the checks against DOLFINx and CalculiX, and the decks themselves."""

import re
from math import atan, degrees, pi, radians, sin

import numpy as np
import pytest
from models.cases import case_of, solved
from models.in_calculix import COMMON_GROUND, run_deck
from models.in_dolfinx import shell_reading, solid_reading
from pytest import approx

from pipehazard.fem.decks.cards import volume_of
from pipehazard.fem.decks.parts import assemble
from pipehazard.fem.decks.writing import write_deck
from pipehazard.fem.impact.mesh import mesh_impact

ASKEW = ("defect.angle=40 deg", "rock.lateral_offset=0.2 m", "rock.axial_offset=0.5 m", "domain.length=3 m")


def test_the_defects_stress_is_that_of_a_solid_model():
    case = case_of("domain.length=2 m")
    assert shell_reading(case, 20e3).defect == approx(solid_reading(case, 20e3, layers=1).defect, rel=0.05)


def test_calculix_runs_the_deck_and_agrees(tmp_path):
    """The pipe is made soft and thick, which lets CalculiX take fourteen times the step."""
    pipe = "pipe.youngs_modulus=4 GPa", "pipe.wall=20 mm", "defect.depth=10 mm", "pipe.pressure=0 MPa"
    overrides = (*COMMON_GROUND, *pipe, "soil.interface=frictional", "soil.interface_friction=0.5", "rock.friction=0.5")
    ours, theirs = solved(*overrides).history, run_deck(case_of(*overrides), tmp_path)
    for key in ("penetration_m", "von_mises_pa"):
        assert ours[key].max() == approx(theirs[key].max(), rel=0.05)


@pytest.mark.parametrize("overrides", [(), ("defect.side=internal", "rock.shape=sphere"), ASKEW, ("defect=null",)])
def test_the_solid_pipe_has_the_right_steel_and_a_closed_bore(overrides):
    case = case_of(*overrides)
    g, mesh = case.geometry, mesh_impact(case.geometry)
    assembly, length = (
        assemble(case, mesh, 0.0, quadratic=not overrides or overrides == ASKEW),
        np.ptp(mesh.pipe_stations) * (1 + mesh.mirrors[1]),
    )
    sound, lost = 2 * pi * g.mean_radius * g.wall * length, g.defect_length * g.defect_width * case.site.defect_depth
    assert volume_of(assembly.pipe) / mesh.share == approx(sound - lost, rel=4e-3)
    assert volume_of(assembly.rock) / mesh.share == approx(
        0.32**3 * (pi / 6 if g.rock_shape == "sphere" else 1), rel=0.01
    )
    bore, outside = (len(assembly.surfaces[name]) for name in ("BORE", "OUTSIDE"))
    smooth, pitted = (outside, bore) if case.site.defect_side == "internal" else (bore, outside)
    assert smooth == mesh.in_defect().size
    assert (pitted > smooth) == bool(lost)


def test_the_abaqus_deck_has_the_mohr_coulomb_match_and_names_nothing_undefined():
    text, notes = write_deck(case_of(*ASKEW), "abaqus")
    friction, _, dilation = map(float, re.search(r"\*DRUCKER PRAGER\n(.*)", text)[1].split(","))
    assert (friction, dilation) == approx((degrees(atan(6 * sin(radians(15)) / (3 - sin(radians(15))))), 0))
    cohesion = float(re.search(r"TYPE=SHEAR\n([^,]*)", text)[1])
    assert cohesion == approx(15e3 * 6 * np.cos(radians(15)) / (3 - sin(radians(15))))
    defined = set(re.findall(r"^\*(?:NODE|ELEMENT|NSET|SURFACE),.*?(?:SET|NAME)=(\w+)", text, re.M))
    assert {*re.findall(r"^([A-Z]+\d?),", text, re.M), "SKIN", "OUTSIDE"} - {"U2"} <= defined
    assert text.count("*STEP") == text.count("*END STEP") == 3
    assert "never been run" in notes[0] and notes[0] in text
