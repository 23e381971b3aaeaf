rule simulate:
    """One column of a phase diagram, through all its stages, or one row of snapshots.

    The runs are no outputs: they are not known beforehand, and they outlive the job in results/runs.
    """
    input:
        missing_leg,
    output:
        MANIFEST,
    log:
        f"{OUT}/logs/simulate/{{product}}/{{part}}.log",
    priority: 1  # short jobs then fill the cores that the last long ones leave idle
    conda:
        "../envs/spatialpgg.yaml"
    resources:
        **request(simulate_cost),
        checkpoint_seconds=str(STUDY.checkpoint_seconds),  # in params, a change would rerun the job
    params:
        **stage("simulate", simulation_job),
    shell:
        RESUMABLE


checkpoint leg:
    """As much of a simulate job as fits the queue's time limit. Only a job that may exceed it has legs."""
    output:
        f"{OUT}/runs/{{product}}/{{part}}/{LEGS}/{{leg}}.txt",
    log:
        f"{OUT}/logs/legs/{{product}}/{{part}}/{{leg}}.log",
    priority: 2
    conda:
        "../envs/spatialpgg.yaml"
    resources:
        **request(playing_cost),
        checkpoint_seconds=str(STUDY.checkpoint_seconds),
    params:
        **stage("leg", simulation_job),
    shell:
        f"{RESUMABLE} --minutes {{resources.runtime}}"
