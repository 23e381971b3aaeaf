rule index:
    """The digest of every file of the study."""
    input:
        target_files(*PRESENT),
    output:
        f"{OUT}/digests.json",
    log:
        f"{OUT}/logs/index.log",
    localrule: True
    conda:
        "../envs/spatialpgg.yaml"
    params:
        **stage("index", lambda wildcards: STUDY.model_dump(exclude_none=True)),
    message:
        "Listing the digests in {output}"
    shell:
        STAGE


for target in TARGETS:

    rule:
        name:
            target
        input:
            rules.index.input,
            rules.index.output,
        message:
            f"The target {target} is in {OUT}"
