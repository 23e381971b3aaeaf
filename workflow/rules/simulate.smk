wildcard_constraints:
    name="[^/]+",
    part="[^/]+",


rule simulate:
    """A column of a phase diagram, a threshold or a row of snapshots: its runs, and how each ended.

    The runs are no outputs: they are not known beforehand, and they outlive the job in results/runs.
    """
    input:
        inputs("simulate"),
        missing_work,
    output:
        f"{OUT}/{MANIFEST}",
        f"{OUT}/{VERDICTS}",
    log:
        f"{OUT}/logs/simulate/{{name}}/{{part}}.log",
    wildcard_constraints:
        name=one_of(name for name in PLAN.products if PLAN.has_verdicts(name)),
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


rule simulate_only:
    """The same for one condition of any other product, whose table measures the runs in its own way."""
    input:
        inputs("simulate"),
        missing_work,
    output:
        f"{OUT}/{MANIFEST}",
    log:
        f"{OUT}/logs/simulate/{{name}}/{{part}}.log",
    wildcard_constraints:
        name=one_of(name for name in PLAN.products if not PLAN.has_verdicts(name)),
    priority: urgency("simulate")
    conda:
        "../envs/spatialpgg.yaml"
    resources:
        **request("simulate"),
        checkpoint_seconds=str(PLAN.study.checkpoint_seconds),
    params:
        job=description("simulate"),
    shell:
        RESUMABLE_JOB


checkpoint leg:
    """As much of a simulation job as fits the queue's time limit. Only a job that may exceed it has legs."""
    input:
        inputs("simulate"),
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
