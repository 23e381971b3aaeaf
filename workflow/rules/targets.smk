# The index, and a rule for each target that asks for it.
from spatialpgg.store.files import STUDY


rule index:
    """The study's page and its keys, and the digest of every file."""
    input:
        inputs("index"),
    output:
        # study.yaml outlives a failed job, since it may be the very study that is being run.
        [update(f"{OUT}/{name}") if name.startswith(STUDY) else f"{OUT}/{name}" for name in INDEX_FILES],
    log:
        f"{OUT}/logs/index.log",
    localrule: True
    conda:
        "../envs/spatialpgg.yaml"
    params:
        job=description("index"),
    message:
        "Writing the page, and listing the digests in {output[0]}"
    shell:
        JOB


for target in PLAN.targets:

    rule:
        name:
            target
        input:
            listed_files,
            rules.index.output,
        message:
            f"The target {target} is in {OUT}"
