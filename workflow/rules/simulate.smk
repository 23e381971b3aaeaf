rule simulate:
    """One column of a phase diagram, through all its stages, or one row of snapshots.

    The runs are no outputs: they are not known beforehand, and they outlive the job in results/runs.
    """
    output:
        MANIFEST,
    log:
        f"{OUT}/logs/simulate/{{product}}/{{part}}.log",
    priority: 1  # short jobs then fill the cores that the last long ones leave idle
    conda:
        "../envs/spatialpgg.yaml"
    resources:
        checkpoint_seconds=str(STUDY.checkpoint_seconds),  # in params, a change would rerun the job
    params:
        **stage("simulate", lambda wildcards: SIMULATIONS[wildcards.product][wildcards.part]),
    shell:
        STAGE + " --checkpoint-seconds {resources.checkpoint_seconds}"
