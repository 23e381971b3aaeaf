# ./run snakemake --profile profiles/slurm --configfile config/full.yaml; see docs/cluster.md.
default-resources:
  # Yours to set, here and nowhere else. Without the first two, SLURM's defaults for you apply.
  # slurm_account: my_project
  # slurm_partition: compute
  longest_runtime: 1440 # minutes. No job asks for more, and a longer simulation becomes a chain of jobs.
  # slurm_extra: "'--qos=long --constraint=avx512'" # any other options of sbatch, inside both quotes
  disk_mb: 100 # no job needs a node's own disk; Snakemake would measure every input to guess this
# With `device: gpu`, one job asks for a card. If the cards are in a partition of their own, name it here.
# set-resources:
#   simulate_on_gpu:
#     slurm_partition: gpu

# Snakemake's SLURM plugin (2.8.0) waits for ever for a job that was cancelled or preempted, or that it has lost sight of.
executor: cluster-generic
cluster-generic-submit-cmd: submit.py # the scripts beside this file; with --directory, give --profile a full path
cluster-generic-status-cmd: status
cluster-generic-cancel-cmd: cancel
jobs: 100 # in the queue at once
group-components: # short jobs in one cluster job
  drawings: 10
cores: 1 # of each job; the members of a group take turns
retries: 2
keep-going: true
latency-wait: 60 # seconds for a file to show on the login node
seconds-between-status-checks: 30
max-status-checks-per-second: 1
