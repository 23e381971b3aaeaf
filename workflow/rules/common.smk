import os
import re
import sys
from functools import cache
from pathlib import Path

from spatialpgg.provenance.code_digest import PACKAGE
from spatialpgg.study.kinds import KINDS
from spatialpgg.study.plan import INDEX_FILES, MANIFEST, VERDICTS, figure_files, table_files
from spatialpgg.workflow import outdated, priorities
from spatialpgg.workflow.job_files import job_file

OUT = PLAN.folder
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

record_at = cache(outdated.record_at)  # as the records were before the first job
# An importer may rename the rules, as in `use rule * from games as games_*`.
TARGET_OF_RULE = {workflow.modifier.modify_rulename(target): target for target in ["all", *PLAN.targets]}


@cache
def planned_jobs():
    """Snakemake knows what is asked for only once it builds the graph. No cluster job depends on that."""
    asked = PLAN.targets
    if workflow.is_main_process:
        asked = [TARGET_OF_RULE.get(name, name) for name in workflow.dag_settings.targets]
    return PLAN.jobs(outdated.present_targets(PLAN, asked))


def planned(stage, wildcards):
    return planned_jobs()[stage, wildcards.get("name", ""), wildcards.get("part", "")]


def checked(stage, wildcards):
    """Our own records say what is outdated. Snakemake's memory does not travel with results/, and file times lie."""
    job = planned(stage, wildcards)
    if workflow.is_main_process and outdated.is_outdated(Path(OUT), job, record_at):
        workflow.dag.forcefiles.add(f"{OUT}/{job.outputs[0]}")
    return job


def inputs(stage):
    return lambda wildcards: [f"{OUT}/{name}" for name in checked(stage, wildcards).inputs]


def described(stage):
    """The file that describes its job. Its name changes with the settings and the code."""
    return lambda wildcards: job_file(planned(stage, wildcards), OUT, write=not workflow.dryrun)


@cache
def product_priorities():
    return priorities.of_products(PLAN) if workflow.is_main_process else {}


def urgency(stage):
    return lambda wildcards: product_priorities().get(wildcards.name, 0) + priorities.STAGES.get(stage, 0)


def present_files(wildcards):
    return [f"{OUT}/{name}" for name in planned("index", wildcards).inputs]


def one_of(names):
    return "|".join(map(re.escape, names)) or "(?!)"


def of_kind(kind):
    return [product for product in PLAN.study.products if product.kind == kind]


def outputs(model, files):
    """Some also go into the report."""

    def output(file):
        if (caption := model.REPORTED.get(file.replace("{name}", "{}"))) is None:
            return f"{OUT}/{file}"
        return report(f"{OUT}/{file}", f"../report/{caption}.rst", model.SECTION, labels={"file": file})

    return list(map(output, files(model, "{name}")))


def for_captions(stage):
    """A user's text is escaped, so that it is never read as markup."""

    def about(wildcards):
        caption = " ".join(PLAN.products[wildcards.name].caption.split())
        return planned(stage, wildcards).settings | {"caption": re.sub(r"([^\w\s]|_)", r"\\\1", caption)}

    return about
