rule diagnose:
    """The shares around each line of a phase diagram, their time series, and the runs that did not settle."""
    input:
        lambda wildcards: table_files(diagnosed(wildcards).table)[0],
        lambda wildcards: parts(VERDICTS, diagnosed(wildcards).name),
    output:
        diagnostic("{diagnostics}.png"),
        figure_files("{diagnostics}")[1:],
        diagnostic("{diagnostics}_series.png"),
        figure_files("{diagnostics}_series")[1:],
        data_files("{diagnostics}") + data_files("{diagnostics}_series"),
        diagnostic("{diagnostics}_unsettled.csv"),
        f"{OUT}/{{diagnostics}}_unsettled.csv.json",
    log:
        f"{OUT}/logs/figures/{{diagnostics}}.log",
    wildcard_constraints:
        diagnostics=of_kind("diagnostics"),
    conda:
        "../envs/spatialpgg.yaml"
    resources:
        **request(diagnostics_cost),
    params:
        **stage("diagnose", lambda wildcards: plan.diagnostics(STUDY, PRODUCTS[wildcards.diagnostics])),
        about=described,
    shell:
        STAGE
