# The stages that every kind of study has.
from pipehazard.workflow import recording
from pipehazard.workflow.folder import source_hash
from pipehazard.workflow.step import STEP, arguments


localrules:
    record_study,


rule record_study:
    output:
        "study.yaml",
    log:
        "logs/record_study.log",
    priority: 10
    resources:
        mem_mb=500,
        runtime=5,
    params:
        study=PLAN.study_hash,
    run:
        recording.record_study(PLAN, log[0])


rule assess_reliability:
    input:
        "study.yaml",
        ["table.csv", "failures.json", *PLAN.surrogates] if PLAN.study.solves else [],
        [f"{part}/report.html" for part in PLAN.parts],
    output:
        "summary.json",
        PLAN.products,
    log:
        "logs/assess_reliability.log",
    resources:
        mem_mb=2000,
        runtime=60,
    params:
        step=arguments("summary.assess_reliability"),
        source=PLAN.assessment_version,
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
