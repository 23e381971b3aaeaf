#!/usr/bin/env python3
"""submit.py JOBSCRIPT: hand one of Snakemake's jobs to sbatch, which prints its id. Any Python from 3.6 will do."""

import json
import re
import shlex
import subprocess
import sys
from pathlib import Path

LOGS = Path(".snakemake/slurm_logs")
OPTIONS = {  # resources, named as for Snakemake's SLURM plugin
    "runtime": "--time",
    "mem_mb": "--mem",
    "slurm_account": "--account",
    "slurm_partition": "--partition",
    "qos": "--qos",
    "constraint": "--constraint",
    "clusters": "--clusters",
}
WRAPPER = b"""#!/bin/sh
# SLURM kills all of a job as soon as its shell ends. So both shells outlive SIGTERM, and a run has time to save.
trap : TERM
(
trap : TERM
%b
) && echo "The job has succeeded" # for the script `status`, once SLURM has forgotten the job
"""


def options(job):
    resources = job["resources"]
    name = re.sub(r"[^\w.-]", "_", ".".join([job.get("rule") or job["groupid"], *job.get("wildcards", {}).values()]))
    cards = [f"--gres=gpu:{resources['gpu']}"] if resources.get("gpu") else []
    return [
        f"--job-name={name}",
        f"--output={LOGS}/%j.{name[:200]}.log",
        "--open-mode=append",  # a job that SLURM requeues keeps its id
        "--export=ALL",
        "--ntasks=1",
        f"--cpus-per-task={job['threads']}",
        *(f"{option}={resources[key]}" for key, option in OPTIONS.items() if resources.get(key)),
        *cards,
        *shlex.split(resources.get("slurm_extra", "")),
    ]


def main(jobscript):
    script = Path(jobscript).read_bytes()
    job = json.loads(re.search(rb"^# properties = (.*)", script, re.MULTILINE)[1])
    LOGS.mkdir(parents=True, exist_ok=True)
    done = subprocess.run(["sbatch", "--parsable", *options(job)], input=WRAPPER % script, stdout=subprocess.PIPE)
    said = done.stdout.decode(errors="replace")
    ids = re.findall(r"^\d+(?:;\S+)?$", said, re.MULTILINE)  # some sites print notices around it
    if done.returncode or not ids:
        sys.exit(f"sbatch gave no job's id. {said}".strip())
    print(ids[-1])


if __name__ == "__main__":
    main(sys.argv[1])
