from pipehazard.workflow.rockfall.cases import Stages

STAGES = Stages(PLAN)


wildcard_constraints:
    mesh="[0-9a-f]+",
    site="[0-9a-f]+",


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


rule mesh_case:
    output:
        "meshes/{mesh}/mesh.npz",
    log:
        "meshes/{mesh}/mesh.log",
    resources:
        mem_mb=1000,
        runtime=15,
    params:
        step=lambda wildcards: STAGES.mesh_step(wildcards.mesh),
    shell:
        STEP


rule settle_case:
    input:
        lambda wildcards: ancient(STAGES.before_settling(wildcards.site)),
    output:
        "rests/{site}/rest.npz",
    log:
        "rests/{site}/settle.log",
    priority: 1
    resources:
        mem_mb=1000,
        runtime=30,
    params:
        step=lambda wildcards: STAGES.settle_step(wildcards.site),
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
        mem_mb=1000,
        runtime=120,
    params:
        step=lambda wildcards: STAGES.solve_step(wildcards.case),
    shell:
        STEP
