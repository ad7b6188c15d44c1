# headrace run STUDY.yaml -- --profile workflow/profiles/slurm
#
# The study, results, store and Python environment must be on a file system that all nodes share.
# Fetching and publishing are local rules, so they stay on the submitting host.
executor: slurm
jobs: 100
latency-wait: 60

# About twice the memory measured on the national study (docs/performance.md), with ample time in minutes.
default-resources:
  mem_mb: 1000
  runtime: 10
  # slurm_account: ...
  # slurm_partition: ...
set-resources:
  derive_flows: {mem_mb: 3000}
