# snakemake --cores 2 --configfile my.yaml [--config out=DIR]
from pipehazard.workflow.planning import plan_for_snakemake

PLAN, FOLDER = plan_for_snakemake(config, workflow.configfiles)


workdir: FOLDER


include: "workflow/rules/common.smk"


if PLAN.study.solves:

    include: "workflow/rules/learning.smk"
    include: f"workflow/rules/{PLAN.study.kind}.smk"


if PLAN.parts:

    include: "workflow/rules/parts.smk"


rule all:
    default_target: True
    input:
        "report.html",
        "study.yaml",
        PLAN.products,
        ["cases.json", "table.csv", "failures.json", *PLAN.surrogates] if PLAN.study.solves else [],
