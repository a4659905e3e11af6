# A profile of the user's is laid over this one. Resources are in the rules: `default-resources` here would be
# replaced as a whole by theirs, or would replace their account and partition.
executor: slurm
jobs: 100
# Each retry asks for twice the memory and time, and takes up its bundle where the last try stopped.
retries: 2
# A shared file system may show a node's files late.
latency-wait: 60
