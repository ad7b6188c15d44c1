# Snakemake reads this by itself.
nolock: true # Headrace takes a lock of its own, which the system releases even after kill -9
rerun-incomplete: true
scheduler: greedy # the default starts a solver for every job
force-use-threads: true # each thread hands its job to a worker that has done its importing
