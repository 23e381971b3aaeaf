CHARTED = ("curves", "outcomes", "costs", "profile", "conversions", "thresholds", "readings")


wildcard_constraints:
    ensemble=of_kind("curves", "outcomes", "costs", "profile", "conversions"),
    thresholds=of_kind("thresholds"),
    charted=of_kind(*CHARTED),


rule measure:
    """An ensemble's means or frequencies over seeds."""
    input:
        lambda wildcards: parts(MANIFEST, wildcards[0]),
    output:
        table_files("{ensemble}"),
    log:
        f"{OUT}/logs/measure/{{ensemble}}.log",
    conda:
        "../envs/spatialpgg.yaml"
    resources:
        **request(measuring_cost),
    params:
        **stage("measure", lambda wildcards: plan.measurement(STUDY, PRODUCTS[wildcards[0]])),
    shell:
        STAGE


use rule measure as locate with:
    output:
        table_files("{thresholds}") + table_files("{thresholds}_points"),
    log:
        f"{OUT}/logs/measure/{{thresholds}}.log",


rule chart:
    input:
        lambda wildcards: [table_files(name)[0] for name in PRODUCTS[wildcards.charted].tables()],
    output:
        report(figure_files("{charted}")[0], "../report/chart.rst", "Measurements", labels={"figure": "{charted}"}),
        figure_files("{charted}")[1:],
    log:
        f"{OUT}/logs/figures/{{charted}}.log",
    group:
        if_short("drawings", table_cost)
    conda:
        "../envs/spatialpgg.yaml"
    resources:
        **request(table_cost, "drawings"),
    params:
        **stage("chart", lambda wildcards: plan.figure(STUDY, PRODUCTS[wildcards.charted])),
        about=described,
    shell:
        STAGE
