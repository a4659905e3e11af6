# The stages that every kind of study has.
from pipehazard.workflow.bundles import resources_of
from pipehazard.workflow.folder import ROOT, source_hash
from pipehazard.workflow.step import STEP, arguments, later

# What the steps need. They always run with the Python that started the run.
ENVIRONMENT = str(ROOT / "environment.yml")


rule record_study:
    output:
        report("study.yaml", category="Study"),
    log:
        "logs/record_study.log",
    priority: 10
    localrule: True
    params:
        study=RUN.hashes["study"],
    run:
        later("recording.record_study")(RUN.plan, log[0])


rule assess_reliability:
    input:
        "study.yaml",
        ["table.csv", "failures.json", *RUN.surrogates] if RUN.solves else [],
        [f"{part}/report.html" for part in RUN.parts],
    output:
        report("summary.json", category="Answer"),
        RUN.products,
    log:
        "logs/assess_reliability.log",
    conda:
        ENVIRONMENT
    resources:
        **resources_of("assess", RUN.cases),
    params:
        step=arguments("summary.assess_reliability"),
        source=RUN.hashes["assessment"],
    shell:
        STEP


rule write_report:
    input:
        "summary.json",
    output:
        report("report.html", category="Answer"),
    log:
        "logs/write_report.log",
    localrule: "write_report" in RUN.local_rules
    conda:
        ENVIRONMENT
    resources:
        **resources_of("report", RUN.cases),
    params:
        step=arguments("report.page.write_report"),
        source=source_hash("workflow/report", f"workflow/{RUN.package}"),
    shell:
        STEP
