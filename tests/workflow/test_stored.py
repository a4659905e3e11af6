"""tests/stored/format-1 is a result folder from the first release, without its cases and its report."""

import json
import shutil
from pathlib import Path

from models.command import pipehazard, summary_of
from pytest import approx

STORED = Path(__file__).parents[1] / "stored"


def test_a_surrogate_of_format_1_gives_the_answers_that_it_gave_then():
    then = json.loads((STORED / "format-1-predicted.json").read_text())
    now = json.loads(pipehazard("predict", STORED / "format-1", "rock.velocity=25 m/s", "--json").stdout)
    assert {key: now[key] for key in then} == {key: approx(x) if isinstance(x, float) else x for key, x in then.items()}


def test_a_folder_of_format_1_runs_again_in_place_and_keeps_every_key(tmp_path):
    folder, then = shutil.copytree(STORED / "format-1", tmp_path / "old"), summary_of(STORED / "format-1")
    pipehazard("run", folder / "study.yaml", "--out", folder)
    now = summary_of(folder)
    assert all(then[part].keys() <= now[part].keys() for part in ("surrogate", "reliability", "nominal"))
    assert then.keys() <= now.keys() and now["reliability"]["pf"] == approx(then["reliability"]["pf"], rel=0.1)


def test_a_copy_without_snakemakes_records_does_not_keep_the_old_answer(tmp_path):
    pipehazard("run", "limit-state-quick", "--out", tmp_path)
    shutil.rmtree(tmp_path / ".snakemake")
    pipehazard("run", "limit-state-quick", "--out", tmp_path, sets=["seed=2"])
    assert summary_of(tmp_path)["seed"] == 2
