# ./run snakemake --profile profiles/sge --configfile config/full.yaml; see docs/cluster.md.
default-resources:
  # Yours to set, here and nowhere else.
  qsub_options: "'-r n'" # add your project and queue inside both quotes, as in -P my_project -q all.q
  longest_runtime: 1440 # minutes. No job asks for more, and a longer simulation becomes a chain of jobs.
  disk_mb: 100 # no job needs a node's own disk; Snakemake would measure every input to guess this
set-resources:
  simulate_on_gpu: # only with `device: gpu`. Sites name a card differently; repeat your project and queue here.
    qsub_options: "'-r n -l gpu=1'"

executor: cluster-generic
cluster-generic-submit-cmd: >-
  mkdir -p .snakemake/sge_logs && qsub -terse -V -cwd -S /bin/sh -j y -o .snakemake/sge_logs
  -l h_rt=$((60 * {resources.runtime})) -l mem_free={resources.mem_mb}M {resources.qsub_options}
cluster-generic-status-cmd: status # the scripts beside this file; with --directory, give --profile a full path
cluster-generic-cancel-cmd: cancel
jobscript: jobscript.sh
jobs: 100 # in the queue at once
group-components: # short jobs in one cluster job
  drawings: 10
cores: 1 # of each job; the members of a group take turns
retries: 2
keep-going: true
latency-wait: 60 # seconds for a file to show on the login node
max-status-checks-per-second: 1
