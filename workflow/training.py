"""The step that fits the surrogate."""

from ..surrogate import fitting
from ..surrogate.model import FEWEST_CASES
from .folder import read_json, write_json
from .kinds import part_of
from .step import StepError
from .table import MOST_FAILED_SHARE, describe_failures, read_table


def fit_surrogate(file: str, kind: str, hidden_units: int, seed: int, leave_one_out: bool) -> None:
    listing = read_json("cases.json")
    table = read_table().only(listing["surrogates"][file])
    solved, failed = len(table.cases), len(table.failures)
    if failed > MOST_FAILED_SHARE * (solved + failed) or solved < FEWEST_CASES:
        raise StepError(
            f"{failed} of {solved + failed} cases failed. A surrogate needs {FEWEST_CASES} solved cases, and would "
            f"mislead with over {MOST_FAILED_SHARE:.0%} missing.{describe_failures(table.failures)}"
        )
    inputs = {name: column for name, column in table.inputs.items() if name not in listing["not_inputs"][file]}
    responses = [fitting.Response(**response) for response in part_of(kind, "cases").responses_among(table.outputs)]
    surrogate = fitting.fit_surrogate(table.cases, inputs, table.outputs, responses, hidden_units, seed, leave_one_out)
    write_json(file, surrogate.to_dict())
    print(*(f"{name}: {score}" for name, score in surrogate.scores.items()), sep="\n")
