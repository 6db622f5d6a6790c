# Snakemake applies this profile to every run. Its keys replace another profile's, so it sets no resources.

# Whatever can change a result is in that result's path. Other triggers would only solve things again.
rerun-triggers: [mtime]
rerun-incomplete: true
keep-going: true
show-failed-logs: true
# The default scheduler solves an integer program for each choice, which takes longer than most of these jobs.
scheduler: greedy
# The reason for a job is always a missing or newer file, and for `collect` it lists a thousand of them.
quiet: [reason]
