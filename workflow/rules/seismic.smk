from pipehazard.workflow.seismic.cases import Stages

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


rule solve_batch:
    input:
        ancient(STAGES.kernels),
    output:
        touch(".pipehazard/batches/{batch}"),
    log:
        "logs/batches/{batch}.log",
    resources:
        mem_mb=1000,
        runtime=120,
    params:
        step=lambda wildcards, output: STAGES.solve_step(output[0]),
    shell:
        STEP
