rule stationarity:
    """Whether each run is absorbed, stationary or drifting, with its burn-in, mean and error."""
    input:
        MANIFEST,
    output:
        VERDICTS,
    log:
        f"{OUT}/logs/stationarity/{{product}}/{{part}}.log",
    conda:
        "../envs/spatialpgg.yaml"
    params:
        **stage("stationarity"),
    shell:
        STAGE
