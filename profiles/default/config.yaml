# Snakemake applies this profile to every run. Its keys replace another profile's, so it sets no resources.

# Whatever can change a result is in that result's path. Other triggers would only draw the report again.
rerun-triggers: [mtime]
rerun-incomplete: true
keep-going: true
show-failed-logs: true
# A run locks its own experiment and each solve, in results_dir. Snakemake's lock would also refuse experiments
# that merely share an instance, and would outlast a kill.
nolock: true
# All but `source-cache`, which Snakemake keeps in the home folder. Containers and nodes may be unable to write there.
shared-fs-usage:
  [input-output, persistence, software-deployment, software-deployment-cache, sources, storage-local-copies]
# The default scheduler solves an integer program for each choice, which takes longer than most of these jobs.
scheduler: greedy
# The reason for a job is always a missing or newer file, and for `describe` it lists a thousand of them.
quiet: [reason]
