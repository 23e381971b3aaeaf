# study -> runs -> tables -> figures and claims. The logic is in the package; see docs/architecture.md.
from snakemake.utils import min_version

min_version("9.27")


include: "workflow/rules/console.smk"


configfile: f"{workflow.current_basedir}/config/config.yaml"


report: "workflow/report/study.rst"


include: "workflow/rules/study.smk"
include: "workflow/rules/common.smk"
include: "workflow/rules/cluster.smk"
include: "workflow/rules/gpu.smk"
include: "workflow/rules/simulate.smk"
include: "workflow/rules/products.smk"
include: "workflow/rules/targets.smk"
include: "workflow/rules/hooks.smk"


rule all:
    default_target: True
    input:
        listed_files,
        rules.index.output,
    message:
        f"The study is in {OUT}"
