rule transitions:
    """The position, error and order of each line of a phase diagram."""
    input:
        lambda wildcards: parts(VERDICTS, DIAGRAMS[wildcards.table].name),
    output:
        table_files("{table}"),
    log:
        f"{OUT}/logs/transitions/{{table}}.log",
    conda:
        "../envs/spatialpgg.yaml"
    resources:
        **request(lambda wildcards: product_cost(DIAGRAMS[wildcards.table].name)),
    params:
        **stage("transitions", lambda wildcards: plan.transitions(STUDY, DIAGRAMS[wildcards.table])),
    shell:
        STAGE
