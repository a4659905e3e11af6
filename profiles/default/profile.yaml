# Cases are named by a hash of all that decides them, and every other rule has such a hash among its params.
# Snakemake's further triggers would solve finished cases again when the install moves.
rerun-triggers: [mtime, params]
# Outputs are written whole and then renamed, so one that exists is finished, even if Snakemake was killed just after.
ignore-incomplete: true
keep-going: true
scheduler: greedy
