rule index:
    """The digest of every file of the study."""
    input:
        present_files,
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
            present_files,
            rules.index.output,
        message:
            f"The target {target} is in {OUT}"
