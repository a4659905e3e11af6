import json

import pytest
from models.command import pipehazard
from models.lists import PSI, save_csv
from pytest import approx

from pipehazard.config.errors import InputError
from pipehazard.workflow.defects import describe

DIAMETER = "pipe.outer_diameter=30 in"


@pytest.fixture
def path(tmp_path):
    rows = [
        ["Odo. [ft]", "Type", "WT (in)", "Depth [%]", "Length (in)", "SMYS [psi]", "Remarks"],
        [0, "Weld", 0.375, None, None, 52000, None],
        [12.4, "Metal loss", None, 40, 8, None, "[bold]<b>\x1b[2J"],
        [30.5, "Metal loss", None, 83, 1, None, "=near weld"],
    ]
    return save_csv(tmp_path / "list.csv", rows)


def test_json_holds_the_pressures_and_nothing_else(path):
    done = pipehazard("defects", path, "--json", sets=[DIAMETER])
    first, deep = json.loads(done.stdout)
    # By the standards' formulas: z = 5.689, M = 2.356 and 2.112, flow stresses of 57.2 and 62 ksi.
    expected = {"b31g": approx(1182.5 * PSI, rel=1e-4), "modified_b31g": approx(1219.3 * PSI, rel=1e-4), "dnv": None}
    assert first["burst_pa"] == expected and (first["row"], first["urgent"]) == (3, False)
    assert deep["urgent"] and len(deep["urgent_reasons"]) == 2 and deep["comment"] == "=near weld"
    assert "2 used, 1 skipped, 0 refused" in done.stderr and "It needs pipe.smts" in done.stderr


def test_the_table_shows_text_as_text(path):
    shown = pipehazard("defects", path, sets=[DIAMETER, "pipe.smts=66 ksi"]).stdout
    assert all(words in shown for words in ("distance [ft]", "1182.5", "URGENT", "[bold]<b>")) and "\x1b" not in shown


def test_bad_input_exits_with_2(path):
    done = pipehazard("defects", path, "--json", status=2)
    assert "pipe.outer_diameter" in done.stderr and not done.stdout


def test_the_flow_stress_is_a_choice_and_a_heading_may_have_dots(path):
    sets = [DIAMETER, "capacity.flow_stress=1.1-yield", "inspection.columns.Odo. [ft]=distance [m]"]
    first = describe(path, sets)[1][0]
    assert first["burst_pa"]["modified_b31g"] == approx(1219.3 * PSI * 57.2 / 62, rel=1e-4)
    assert first["distance_m"] == 12.4 and first["burst_pa"]["dnv"]


@pytest.mark.parametrize(
    ("assignment", "words"),
    [
        ("pipe.outer_diamter=30 in", "Did you mean pipe.outer_diameter"),
        ("pipe.wall=9", "with no unit"),
        ("pipe.smys=52 psi", "no line pipe has"),
        ("pipe.wall", "KEY=VALUE"),
        ("inspection.columns={Odo: distance [ft]}", "in quotes"),
        ("inspection.columns=depth", "keys inside it"),
        ("inspection.types.2=rust", "must be metal-loss"),
        ("inspection.position=end", "start or centre"),
        ("inspection.encoding=hex", "not known"),
    ],
)
def test_a_wrong_key_is_explained(path, assignment, words):
    with pytest.raises(InputError, match=words):
        describe(path, [DIAMETER, assignment])
