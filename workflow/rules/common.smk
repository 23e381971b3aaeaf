import json
import os
import re
import sys

from spatialpgg import Refusal, plan
from spatialpgg.fingerprint import PACKAGE, code_digest
from spatialpgg.study import checked_study

try:
    if (
        "products" in workflow.config_settings.overwrite_config
        and "name" not in workflow.config_settings.overwrite_config
    ):
        raise Refusal("name: is missing; without it these products would replace the paper's")
    STUDY = checked_study(config)
except Refusal as refusal:
    sys.exit(f"The config is refused, and no job was started.\n{refusal}")

PRODUCTS = {product.name: product for product in STUDY.products}
DIAGRAMS = {product.table: product for product in STUDY.products if product.kind == "phase_diagram"}
SIMULATIONS = {name: plan.simulations(STUDY, product) for name, product in PRODUCTS.items()}

OUT = f"results/{STUDY.name}"
MANIFEST = f"{OUT}/runs/{{product}}/{{part}}/manifest.json"
VERDICTS = f"{OUT}/stationarity/{{product}}/{{part}}.nc"
# With exec no shell stands between Snakemake and a job that is saving its run after a signal.
STAGE = (
    'PYTHONPATH="$SPATIALPGG_SOURCE:$(printenv PYTHONPATH || true)" '
    "exec python -m {params.stage} {params.job:q} --inputs {input:q} --outputs {output:q} 2> {log:q}"
)

# Jobs use the Python that runs Snakemake, also where its environment was not activated.
os.environ.update(PATH=os.pathsep.join([os.path.dirname(sys.executable), *os.get_exec_path()]))
# A conda environment holds only the libraries, and Snakemake clears PYTHONPATH for it.
os.environ.update(SPATIALPGG_SOURCE=str(PACKAGE.parent))


def one_of(names):
    return "|".join(map(re.escape, names)) or "(?!)"


wildcard_constraints:
    product=one_of(PRODUCTS),
    table=one_of(DIAGRAMS),
    diagram=one_of(diagram.name for diagram in DIAGRAMS.values()),
    series=one_of(product.name for product in STUDY.products if product.kind == "snapshots"),
    part="[^/]+",


def stage(name, job=lambda wildcards: {}):
    """A rule's params. Snakemake reruns a job when they change, and it would not notice an edit to a module."""
    dotted = f"spatialpgg.stages.{name}"
    return {"stage": dotted, "code": code_digest(dotted), "job": lambda wildcards: json.dumps(job(wildcards))}


def parts(pattern, product):
    return [pattern.format(product=product, part=part) for part in SIMULATIONS[product]]


def figure_files(name):
    return [f"{OUT}/{name}{suffix}" for suffix in (".png", ".pdf", ".png.json", ".pdf.json")]


def table_files(name):
    return [f"{OUT}/{name}{suffix}" for suffix in (".nc", ".csv", ".csv.json")]


def study_files():
    """Intermediate files too: Snakemake would not make a missing one again while what follows from it exists."""
    files = [path for name in PRODUCTS for path in parts(MANIFEST, name) + parts(VERDICTS, name) + figure_files(name)]
    for table, diagram in DIAGRAMS.items():
        files += table_files(table) + figure_files(f"{diagram.name}_density")
    return files


def described(wildcards):
    """What a caption in the report may use. A user's text is escaped, so that it is never read as markup."""
    product = PRODUCTS[wildcards[0]]
    return {
        **plan.figure(STUDY, product),
        "caption": re.sub(r"([^\w\s]|_)", r"\\\1", " ".join(product.caption.split())),
    }
