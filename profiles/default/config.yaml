# Snakemake reads this on every call.
scheduler: greedy # the solver's start-up would keep a core idle after each job
show-failed-logs: true
rerun-incomplete: true # a job that was killed resumes from its checkpoint
