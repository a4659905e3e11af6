# From solves to surrogates. A kind's own rule file makes cases/{case}/result.json, or the plan's batches.
from itertools import count

from pipehazard.workflow.folder import SURROGATE, read_json
from pipehazard.workflow.rounds import round_file


wildcard_constraints:
    case="[0-9a-f]+",
    round="[0-9]+",


localrules:
    list_cases,
    harvest_cases,


def needed_before(number=None):
    """The results, and the rounds, that come before a round of adaptive sampling or before the table."""
    files, cases = [], list(PLAN.cases)
    for earlier in (count() if number is None else range(number)) if PLAN.is_adaptive else ():
        files.append(checkpoints.plan_round.get(round=earlier).output[0])
        cases += (found := read_json(files[-1]))["cases"]
        if found["stopped"]:
            break
    return [*files, *(PLAN.batches or (f"cases/{case}/result.json" for case in cases))]


checkpoint plan_round:
    input:
        "study.yaml",
        lambda wildcards: needed_before(int(wildcards.round)),
    output:
        round_file(PLAN.rounds_key, "{round}"),
    log:
        "logs/plan_round_{round}.log",
    resources:
        mem_mb=2000,
        runtime=60,
    params:
        step=lambda wildcards: arguments("adapting.plan_round", number=int(wildcards.round))(wildcards),
    shell:
        STEP


rule list_cases:
    input:
        lambda wildcards: [file for file in needed_before() if file.startswith("rounds/")],
    output:
        "cases.json",
    log:
        "logs/list_cases.log",
    resources:
        mem_mb=500,
        runtime=5,
    params:
        cases=PLAN.cases_hash,
    run:
        recording.list_cases(PLAN.with_rounds(Path()), log[0])


rule harvest_cases:
    input:
        "cases.json",
        lambda wildcards: needed_before(),
    output:
        "table.csv",
        "failures.json",
    log:
        "logs/harvest_cases.log",
    resources:
        mem_mb=1000,
        runtime=30,
    params:
        step=arguments("table.harvest_cases"),
        source=source_hash("workflow/table.py", f"workflow/{PLAN.package}/cases.py"),
    shell:
        STEP


for file in PLAN.surrogates:

    rule:
        name:
            "fit_surrogate" if file == SURROGATE else "fit_own_surrogate_" + Path(file).stem.replace("-", "_")
        input:
            "table.csv",
            "failures.json",
        output:
            file,
        log:
            f"logs/fit_{Path(file).with_suffix('.log')}",
        resources:
            mem_mb=1000,
            runtime=60,
        params:
            step=arguments("training.fit_surrogate", file=file, **PLAN.surrogate_settings),
            source=source_hash("surrogate", "workflow/training.py", f"workflow/{PLAN.package}/cases.py"),
        shell:
            STEP
