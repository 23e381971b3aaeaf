# What all rules share: the command of a job, and the way from a rule's wildcards to the plan.
import os
import re
import sys
from functools import cache
from pathlib import Path

from spatialpgg.provenance.code_digest import PACKAGE
from spatialpgg.study.kinds import KINDS
from spatialpgg.study.plan import INDEX_FILES, MANIFEST, VERDICTS, JobKey, figure_files, table_files
from spatialpgg.workflow import outdated, priorities
from spatialpgg.workflow.job_files import job_file

# With exec no shell stands between Snakemake and a job that is saving its run after a signal.
JOB = (
    'PYTHONPATH="$SPATIALPGG_SOURCE:$(printenv PYTHONPATH || true)" '
    "exec python -m spatialpgg.workflow.jobs 2> {log:q} {params.job:q}"
)

# Jobs use the Python that runs Snakemake, also where its environment was not activated.
os.environ.update(PATH=os.pathsep.join([os.path.dirname(sys.executable), *os.get_exec_path()]))
# A conda environment holds only the libraries, and Snakemake clears PYTHONPATH for it.
os.environ.update(SPATIALPGG_SOURCE=str(PACKAGE.parent))
# A notebook's shell names a back end that a job may lack.
os.environ.update(MPLBACKEND="agg")

record_before_jobs = cache(outdated.record_at)
# An importer may rename the rules, as in `use rule * from games as games_*`.
TARGET_OF_RULE = {SNAKEMAKE.imported_name(target): target for target in ["all", *PLAN.targets]}


@cache
def planned_jobs():
    """Return all jobs by their keys. Snakemake knows what is asked for only once it builds the graph."""
    if SNAKEMAKE.is_main_process:
        asked = [TARGET_OF_RULE.get(name, name) for name in SNAKEMAKE.asked_targets]
    else:  # no cluster job depends on it
        asked = PLAN.targets
    return PLAN.jobs(outdated.present_targets(PLAN, asked))


def job_key(stage, wildcards):
    return JobKey(stage, wildcards.get("name", ""), wildcards.get("part", ""))


def planned_job(stage, wildcards):
    return planned_jobs()[job_key(stage, wildcards)]


def force_if_outdated(job):
    """Let our own records decide. Snakemake's memory does not travel with results/, and file times lie."""
    if SNAKEMAKE.is_main_process and outdated.is_outdated(Path(OUT), job, record_before_jobs):
        SNAKEMAKE.force(f"{OUT}/{job.outputs[0]}")


def in_study(names):
    return [f"{OUT}/{name}" for name in names]


def one_of(names):
    """Return a pattern for a wildcard. With no names it matches nothing."""
    return "|".join(map(re.escape, names)) or "(?!)"


def products_of_kind(kind):
    return [product for product in PLAN.study.products if product.kind == kind]


def listed_files(wildcards):
    """Return all that the index lists."""
    return in_study(planned_job("index", wildcards).inputs)


def outputs(model, files):
    """Return the outputs of a kind's rule. Some also go into the report."""
    found = []
    for file in files(model, "{name}"):
        caption = model.REPORTED.get(file.replace("{name}", "{}"))
        if caption is None:
            found.append(f"{OUT}/{file}")
        else:
            found.append(report(f"{OUT}/{file}", f"../report/{caption}.rst", model.SECTION, labels={"file": file}))
    return found


@cache
def product_priorities():
    return priorities.of_products(PLAN) if SNAKEMAKE.is_main_process else {}


# Each of the following returns a function of a job's wildcards, for a rule of this stage.


def inputs(stage):
    def inputs_of_job(wildcards):
        job = planned_job(stage, wildcards)
        force_if_outdated(job)
        return in_study(job.inputs)

    return inputs_of_job


def description(stage):
    """The file that describes a job. Its name changes with the settings and the code."""
    return lambda wildcards: job_file(planned_job(stage, wildcards), OUT, write=not SNAKEMAKE.is_dry_run)


def urgency(stage):
    return lambda wildcards: product_priorities().get(wildcards.name, 0) + priorities.STAGES.get(stage, 0)


def settings_for_caption(stage):
    """What the report's captions may quote. A user's text is escaped, so that it is never read as markup."""

    def settings_of_job(wildcards):
        on_one_line = " ".join(PLAN.products[wildcards.name].caption.split())
        escaped = re.sub(r"([^\w\s]|_)", r"\\\1", on_one_line)
        return planned_job(stage, wildcards).settings | {"caption": escaped}

    return settings_of_job
