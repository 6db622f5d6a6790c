# Each job becomes a SLURM job. A solve's memory and run time follow its instance, solver and time limit.
executor: slurm
# The most that are queued at once. Keep it below your cluster's MaxSubmitJobs.
jobs: 100
# Set here and not in the rules, so that each retry is a new allocation, and a larger one.
retries: 2
latency-wait: 60
default-resources:
  mem_mb: 2000 * attempt
  runtime: 15 * attempt
  # slurm_account: my-account
  # slurm_partition: my-partition
