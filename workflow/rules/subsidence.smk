from pipehazard.workflow.subsidence.cases import Stages

STAGES = Stages(PLAN)


rule compile_forms:
    output:
        touch(STAGES.forms),
    log:
        "logs/compile_forms.log",
    priority: 2
    resources:
        mem_mb=1000,
        runtime=15,
    params:
        step=lambda wildcards: STAGES.compile_step(),
    shell:
        STEP


rule solve_case:
    input:
        lambda wildcards: ancient(STAGES.before_solving(wildcards.case)),
    output:
        "cases/{case}/result.json",
    log:
        "cases/{case}/solve.log",
    threads: lambda wildcards: STAGES.ranks(wildcards.case)
    resources:
        mem_mb=lambda wildcards: STAGES.memory(wildcards.case),
        runtime=240,
    params:
        step=lambda wildcards, threads: STAGES.solve_step(wildcards.case, threads),
    shell:
        STEP
