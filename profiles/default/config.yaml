# Snakemake reads this on every call.
scheduler: greedy # the solver's start-up would keep a core idle after each job
show-failed-logs: true
rerun-incomplete: true # a job that was killed resumes from its checkpoint
# All but source-cache, which Snakemake would keep in the home folder. That may be read-only on a cluster.
shared-fs-usage: [persistence, input-output, software-deployment, software-deployment-cache, sources, storage-local-copies]
