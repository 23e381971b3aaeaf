rule index:
    """The digest of every file of the study."""
    input:
        inputs("index"),
    output:
        f"{OUT}/digests.json",
    log:
        f"{OUT}/logs/index.log",
    localrule: True
    conda:
        "../envs/spatialpgg.yaml"
    params:
        job=described("index"),
    message:
        "Listing the digests in {output}"
    shell:
        JOB


for target in PLAN.targets:

    rule:
        name:
            target
        input:
            present_files,
            rules.index.output,
        message:
            f"The target {target} is in {OUT}"
