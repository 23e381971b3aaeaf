rule stationarity:
    """Whether each run is absorbed, stationary or drifting, with its burn-in, mean and error."""
    input:
        MANIFEST,
    output:
        VERDICTS,
    log:
        f"{OUT}/logs/stationarity/{{product}}/{{part}}.log",
    group:
        if_short("verdicts", reading_cost)
    conda:
        "../envs/spatialpgg.yaml"
    resources:
        **request(reading_cost, "verdicts"),
    params:
        **stage("stationarity"),
    shell:
        STAGE
