# Studies that this one needs, such as those of a line's hazard zones. Each is a whole run in a folder of its own.
from pipehazard.workflow.running import run_part


localrules:
    run_part,


rule run_part:
    output:
        "zones/{part}/report.html",
    log:
        "logs/zones/{part}.log",
    threads: workflow.cores
    params:
        study=lambda wildcards: PLAN.parts[f"zones/{wildcards.part}"].version,
    run:
        run_part(PLAN, Path(output[0]).parent, threads, log[0])
