import json

import numpy as np
import pytest
from pytest import approx

from pipehazard.config import InputError
from pipehazard.config.designs import Axis
from pipehazard.surrogate import Surrogate
from pipehazard.surrogate.designs import design_points
from pipehazard.surrogate.fitting import Response, fit_surrogate

AXES = {"m": Axis((70.0, 160.0), True), "v": Axis((10.0, 30.0), True), "d": Axis((0.0, 2.5), True)}


def stress(at):
    return 1e5 * np.sqrt(at["m"]) * at["v"] * (1 + np.exp(-at["d"]))


def sample(count, seed=1):
    points = design_points("sobol", AXES, count, seed)
    return {name: np.array([point[name] for point in points]) for name in AXES}


def fit(inputs, outputs, **options):
    cases = [str(i) for i in range(len(outputs))]
    return fit_surrogate(cases, inputs, {"s": outputs}, [Response("s", logarithmic=True)], 10, 1, **options)


@pytest.fixture(scope="module")
def fitted():
    return fit(sample(100), stress(sample(100)))


def test_the_network_learns_a_known_function_from_70_of_100_cases(fitted):
    assert [len(cases) for cases in fitted.split.values()] == [70, 15, 15]
    assert np.shape(fitted.networks["s"].hidden_weights) == (3, 10)
    assert fitted.predict(sample(200, seed=9), "s") == approx(stress(sample(200, seed=9)), rel=0.04)


def test_the_test_cases_have_no_part_in_the_fit(fitted):
    spoilt, rows = stress(sample(100)), [int(case) for case in fitted.split["test"]]
    spoilt[rows] *= 2
    other = fit(sample(100), spoilt)
    assert other.networks == fitted.networks
    assert other.scores["s"]["r2_test"] < 0.5 < 0.999 < fitted.scores["s"]["r2_test"]
    assert other.scores["s"]["worst_relative_error_test"] == approx(0.5, abs=0.02)


def test_leave_one_out_cannot_predict_a_case_that_stands_alone():
    values = stress(inputs := sample(12))
    values[5] *= 3
    surrogate = fit(inputs, values, leave_one_out=True)
    assert surrogate.left_out["s"][5] == approx(values[5] / 3, rel=0.2)
    assert surrogate.scores["s"]["worst_error_test"] > values[5] / 2


def test_it_is_stored_as_plain_data_with_its_range(fitted, tmp_path):
    (tmp_path / "s.json").write_text(json.dumps(fitted.to_dict()))
    loaded, asked = Surrogate.load(tmp_path / "s.json"), {"m": 100.0, "v": 31.0, "d": 1.0}
    assert loaded.predict(asked, "s") == fitted.predict(asked, "s")
    assert loaded.outside(asked) == {"m": False, "v": True, "d": False}
    for text, words in (('{"format": 2}', "has format 2"), ('{"format": 1', "is damaged")):
        (tmp_path / "s.json").write_text(text)
        with pytest.raises(InputError, match=words):
            Surrogate.load(tmp_path / "s.json")


def test_a_latin_hypercube_has_one_point_in_each_slice_and_sobol_extends_itself():
    points = design_points("latin-hypercube", AXES, 20, 1)
    assert sorted(int(point["v"] - 10) for point in points) == list(range(20))
    assert design_points("sobol", AXES, 15, 1)[:10] == design_points("sobol", AXES, 10, 1)
