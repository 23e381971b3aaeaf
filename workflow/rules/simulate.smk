wildcard_constraints:
    name="[^/]+",
    part="[^/]+",


rule simulate:
    """One column of a phase diagram, through all its stages, or one row of snapshots or condition of an ensemble.

    The runs are no outputs: they are not known beforehand, and they outlive the job in results/runs.
    """
    input:
        missing_leg,
    output:
        f"{OUT}/{MANIFEST}",
    log:
        f"{OUT}/logs/simulate/{{name}}/{{part}}.log",
    priority: urgency("simulate")
    conda:
        "../envs/spatialpgg.yaml"
    resources:
        **request("simulate"),
        checkpoint_seconds=str(PLAN.study.checkpoint_seconds),  # in params, a change would rerun the job
    params:
        job=description("simulate"),
    shell:
        RESUMABLE_JOB


checkpoint leg:
    """As much of a simulate job as fits the queue's time limit. Only a job that may exceed it has legs."""
    output:
        f"{OUT}/runs/{{name}}/{{part}}/{job_chain.LEGS}/{{leg}}.txt",
    log:
        f"{OUT}/logs/legs/{{name}}/{{part}}/{{leg}}.log",
    priority: urgency("leg")
    conda:
        "../envs/spatialpgg.yaml"
    resources:
        **request("leg"),
        checkpoint_seconds=str(PLAN.study.checkpoint_seconds),
    params:
        job=description("simulate"),
    shell:
        f"{RESUMABLE_JOB} --leg {{output:q}} --minutes {{resources.runtime}}"


rule stationarity:
    """Whether each run is absorbed, stationary or drifting, with its burn-in, mean and error."""
    input:
        inputs("stationarity"),
    output:
        f"{OUT}/{VERDICTS}",
    log:
        f"{OUT}/logs/stationarity/{{name}}/{{part}}.log",
    priority: urgency("stationarity")
    group:
        group_if_short("verdicts", "stationarity")
    conda:
        "../envs/spatialpgg.yaml"
    resources:
        **request("stationarity", "verdicts"),
    params:
        job=description("stationarity"),
    shell:
        JOB
