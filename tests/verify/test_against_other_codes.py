import pytest
from models.cases import case_of, solved
from models.in_calculix import COMMON_GROUND, run_deck
from models.in_dolfinx import shell_reading, solid_reading
from models.publishing import off, plots, publish_figure, publish_table
from pytest import approx

pytestmark = pytest.mark.verify


def test_the_defect_against_a_fine_solid_in_dolfinx():
    rows, ratios = [], []
    for name, pressure, load in (("2 MPa", 2, 0), ("20 kN on the crown", 0, 20e3), ("both", 2, 20e3)):
        cases = [
            case_of("domain.length=2 m", f"pipe.pressure={pressure} MPa", f"mesh.resolution={mesh}")
            for mesh in ("coarse", "standard", "fine")
        ]
        solid, shells = (
            solid_reading(cases[-1], load, layers=2).defect,
            [shell_reading(case, load).defect for case in cases],
        )
        ratios += [shell / solid for shell in shells[1:]]
        rows.append([name, f"{solid / 1e6:.1f}", *(f"{shell / 1e6:.1f} ({off(shell / solid)})" for shell in shells)])
    publish_table("dolfinx", ["load", "DOLFINx [MPa]", "coarse shell", "standard", "fine"], rows)
    assert ratios == approx([1] * 6, rel=0.05)


@pytest.mark.parametrize(
    ("name", "wall", "limit"),
    [("calculix", (), 0.05), ("calculix-thick", ("pipe.wall=20 mm", "defect.depth=10 mm"), 0.10)],
)
def test_a_whole_impact_against_calculix(tmp_path, name, wall, limit):
    """The thick wall shows a limit of the model: a shell does not resolve a step of 10 mm."""
    ours, theirs = solved(*COMMON_GROUND, *wall).history, run_deck(case_of(*COMMON_GROUND, *wall), tmp_path)
    (figure, axes), rows, ratios = plots(2), [], []
    responses = ("penetration [mm]", "penetration_m", 1e3), ("von Mises stress [MPa]", "von_mises_pa", 1e-6)
    for plot, (title, key, factor) in zip(axes, responses, strict=True):
        landed = theirs["time_s"] >= 0
        plot.plot(ours["time_s"] * 1e3, ours[key] * factor, "o-", markersize=3, label="pipehazard")
        plot.plot(theirs["time_s"][landed] * 1e3, theirs[key][landed] * factor, "--", label="CalculiX")
        plot.set(xlabel="time [ms]", ylabel=title)
        ratios.append(ours[key].max() / theirs[key].max())
        rows.append([title, *(f"{history[key].max() * factor:.2f}" for history in (theirs, ours)), off(ratios[-1])])
    publish_table(name, ["peak", "CalculiX", "pipehazard", "difference"], rows)
    publish_figure(name, figure)
    assert ratios == approx([1, 1], rel=limit)
