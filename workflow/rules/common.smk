# The stages that every kind of study shares. A kind's own rule file makes cases/{case}/result.json.
from pipehazard.workflow import recording
from pipehazard.workflow.folder import SURROGATE, source_hash
from pipehazard.workflow.step import STEP, arguments


wildcard_constraints:
    case="[0-9a-f]+",


localrules:
    record_study,
    list_cases,
    harvest_cases,


rule record_study:
    output:
        "study.yaml",
    log:
        "logs/record_study.log",
    resources:
        mem_mb=500,
        runtime=5,
    params:
        study=PLAN.study_hash,
    run:
        recording.record_study(PLAN, log[0])


rule list_cases:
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
        recording.list_cases(PLAN, log[0])


rule harvest_cases:
    input:
        "cases.json",
        [f"cases/{case}/result.json" for case in PLAN.cases],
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
        source=source_hash("workflow/table.py"),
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


rule assess_reliability:
    input:
        "study.yaml",
        "table.csv",
        "failures.json",
        list(PLAN.surrogates),
    output:
        "summary.json",
    log:
        "logs/assess_reliability.log",
    resources:
        mem_mb=2000,
        runtime=60,
    params:
        step=arguments("summary.assess_reliability"),
        source=source_hash("reliability", "workflow/summary.py", "workflow/comparing.py", f"workflow/{PLAN.package}"),
    shell:
        STEP


rule write_report:
    input:
        "summary.json",
    output:
        "report.html",
    log:
        "logs/write_report.log",
    resources:
        mem_mb=1000,
        runtime=15,
    params:
        step=arguments("report.page.write_report"),
        source=source_hash("workflow/report", f"workflow/{PLAN.package}"),
    shell:
        STEP
