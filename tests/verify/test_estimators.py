import numpy as np
import pytest
from models.benchmarks import ALL, PUBLISHED, TRAPS, estimate
from models.command import pipehazard, summary_of
from models.learning import Learner
from models.publishing import publish_table
from threadpoolctl import threadpool_limits

from pipehazard.config.expression import parse_expression

pytestmark = pytest.mark.verify

FIXED = (16, 24, 32, 48, 64, 96, 128, 192, 256, 384, 512)


@pytest.mark.parametrize(("place", "problems"), [("published benchmarks", PUBLISHED), ("traps", TRAPS)])
@threadpool_limits.wrap(limits=1)
def test_autos_interval_covers_the_truth_over_a_hundred_seeds(place, problems):
    rows = []
    for name, (expression, variables, exact) in problems.items():
        found = [estimate(expression, variables, seed=seed) for seed in range(1, 101)]
        errors = np.array([one.pf / exact - 1 for one in found])
        covered = sum(one.interval[0] <= exact <= one.interval[1] for one in found)
        rows.append(
            [name, len(variables), exact, errors[0], np.abs(errors).max(), covered, max(x.calls for x in found)]
        )
    headings = "problem", "variables", "exact", "error, seed 1", "worst error", "covered, of 100", "most calls"
    forms = "{}", "{}", "{:.3e}", "{:+.1%}", "{:.1%}", "{}", "{:,}"
    publish_table(place, headings, [[form.format(x) for form, x in zip(forms, row, strict=True)] for row in rows])
    assert [row[0] for row in rows if row[4] > 0.1 or row[5] < 90 or row[6] > 200_000] == []


def needed(estimates, exact):
    """The fewest solves from which every estimate is within 10 %."""
    wrong = [count for count, pf in estimates if abs(pf / exact - 1) > 0.1]
    return min((count for count, _ in estimates if count > max(wrong, default=0)), default=np.inf)


def test_adaptive_sampling_needs_a_third_of_a_fixed_designs_solves():
    def listed(counts, words):
        return ", ".join(words if np.isinf(count) else str(count) for count in counts)

    rows, ratios = [], {}
    for name, seeds in (("four-branch", 3), ("RP33", 3), ("RP75", 3), ("ripples", 1)):
        expression, variables, exact = ALL[name]
        learners = [Learner(parse_expression(expression), variables, seed) for seed in range(1, seeds + 1)]
        rounds = [list(one.rounds(16, 8, 152)) for one in learners]
        adaptive = [needed(one, exact) for one in rounds]
        fixed = [needed([(count, one.pf(one.fit(one.sobol(count)))) for count in FIXED], exact) for one in learners]
        ends = ", ".join(f"{one[-1][1] / exact - 1:+.0%} at {one[-1][0]}" for one in rounds)
        rows.append([name, listed(adaptive, "never"), ends, listed(fixed, f"over {FIXED[-1]}")])
        ratios[name] = np.median(adaptive) / min(np.median(fixed), FIXED[-1])
    publish_table("adaptive", ("problem", "adaptive needs", "its error where it stops", "a Sobol design needs"), rows)
    assert ratios["four-branch"] <= 1 / 3


def test_the_sites_ensemble_predicts_fresh_solves_within_its_intervals(tmp_path):
    pipehazard("run", "rockfall-site", "--out", tmp_path)
    found = summary_of(tmp_path)["surrogate"]
    models = {"the ensemble": found, **{name.replace("_", " "): one for name, one in found["rivals"].items()}}
    rows = [
        [
            name,
            f"{one['r2_test']:.4f}",
            f"{one['rms_error_test'] / 1e6:.1f} MPa",
            f"{one['worst_relative_error_test']:.1%}",
            f"{one['coverage_test']:.0%}" if "coverage_test" in one else "",
        ]
        for name, one in models.items()
    ]
    publish_table("site", ("model", "R²", "rms error", "worst error", "inside the 90 % interval"), rows)
    assert len(found["inputs"]) >= 6 and found["r2_test"] >= 0.99 and 0.85 <= found["coverage_test"] <= 0.97
