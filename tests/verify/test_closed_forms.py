from math import radians

import numpy as np
import pytest
from models.publishing import off, plots, publish_figure, publish_table
from models.shells import extrapolate, pinched_cylinder, scordelis_lo
from models.solids import hertz_impact, strip_footing, thick_cylinder
from pytest import approx

pytestmark = pytest.mark.verify


def test_the_shell_converges_on_the_obstacle_course():
    cells, (figure, axes), rows, found = (8, 16, 32, 64), plots(2), [], []
    for plot, (name, model) in zip(
        axes, {"Scordelis-Lo roof": scordelis_lo, "pinched cylinder": pinched_cylinder}.items(), strict=True
    ):
        ratios = np.array([model(n) for n in cells])
        limit, order = extrapolate(*ratios[1:])
        rows.append([name, *map(off, ratios), off(limit), f"{order:.2f}"])
        found.append((ratios[-1], limit, order))
        plot.loglog(cells, np.abs(ratios - limit), "o-", label="pipehazard")
        plot.loglog(cells, abs(ratios[0] - limit) * (8 / np.array(cells)) ** 2, ":", label="second order")
        plot.set(title=name, xlabel="elements along a side", ylabel="distance from the extrapolated limit")
    publish_table("shell", ["deflection", *(f"{n} x {n}" for n in cells), "extrapolated", "order"], rows)
    publish_figure("shell", figure)
    for finest, limit, order in found:
        assert [finest, limit] == approx([1, 1], rel=0.02)
        assert order == approx(2, abs=0.5)


def test_plasticity_and_contact_meet_their_closed_forms():
    checks = [
        ("thick cylinder's collapse, across the wall", thick_cylinder, (4, 8, 16), 0.02),
        ("strip footing, no friction, across half of it", lambda n: strip_footing(n, 0), (4, 8, 20), 0.05),
        ("strip footing, 20 degrees, likewise", lambda n: strip_footing(n, radians(20)), (4, 8, 20), 0.05),
        ("Hertz's peak force, across the contact's radius", hertz_impact, (4, 6, 8), 0.05),
    ]
    found = [{n: model(n) for n in cells} for _, model, cells, _ in checks]
    rows = [
        [name, *(f"{n}: {off(ratio)}" for n, ratio in ratios.items()), f"{limit:.0%}"]
        for (name, _, _, limit), ratios in zip(checks, found, strict=True)
    ]
    publish_table("solid", ["check, and where elements are counted", "coarse", "finer", "finest", "limit"], rows)
    for (_, _, cells, limit), ratios in zip(checks, found, strict=True):
        assert ratios[cells[-1]] == approx(1, rel=limit)
