from pipehazard.workflow.debris_flow.cases import Stages

STAGES = Stages(PLAN)


rule compile_kernels:
    output:
        touch(STAGES.kernels),
    log:
        "logs/compile_kernels.log",
    priority: 2
    resources:
        mem_mb=1000,
        runtime=15,
    params:
        step=lambda wildcards: STAGES.compile_step(),
    shell:
        STEP


rule write_foam:
    output:
        "cases/{case}/foam-written.txt",
    log:
        "cases/{case}/write.log",
    resources:
        mem_mb=4000,
        runtime=60,
    params:
        step=lambda wildcards: STAGES.step("write_foam", wildcards.case),
    shell:
        STEP


rule run_foam:
    input:
        "cases/{case}/foam-written.txt",
    output:
        "cases/{case}/foam-ran.txt",
    log:
        "cases/{case}/run.log",
    threads: STAGES.ranks
    resources:
        mem_mb=4000,
        runtime=1440,
    params:
        step=lambda wildcards, threads: STAGES.step("run_foam", wildcards.case, ranks=threads),
    shell:
        STEP


rule solve_case:
    input:
        lambda wildcards: ancient(STAGES.before_solving(wildcards.case)),
    output:
        "cases/{case}/result.json",
    log:
        "cases/{case}/solve.log",
    resources:
        mem_mb=2000,
        runtime=240,
    params:
        step=lambda wildcards: STAGES.step("solve_case", wildcards.case),
    shell:
        STEP
