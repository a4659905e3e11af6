# Cases are named by a hash of all that decides them, and every other rule has such a hash among its params.
# Snakemake's further triggers would solve finished cases again when the install moves.
rerun-triggers: [mtime, params]
rerun-incomplete: true
keep-going: true
scheduler: greedy
