import json
import os
import re
import sys
from functools import cache
from pathlib import Path

from spatialpgg import plan
from spatialpgg.fingerprint import PACKAGE, code_digest
from spatialpgg.finished import has_its_runs
from spatialpgg.products.base import DEFAULT_TARGETS
from spatialpgg.products.ensembles import Ensemble

PRODUCTS = {product.name: product for product in STUDY.products}
DIAGRAMS = {product.table: product for product in STUDY.products if product.kind == "phase_diagram"}
SIMULATIONS = {name: plan.simulations(STUDY, product) for name, product in PRODUCTS.items()}
MEASURED = {name: product for name, product in PRODUCTS.items() if SIMULATIONS[name] and product.tables()}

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


def of_kind(*kinds):
    return one_of(product.name for product in STUDY.products if product.kind in kinds)


wildcard_constraints:
    product=one_of(PRODUCTS),
    table=one_of(DIAGRAMS),
    diagram=of_kind("phase_diagram"),
    series=of_kind("snapshots"),
    film=of_kind("animation"),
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


def data_files(name):
    return [f"{OUT}/data/{name}{suffix}" for suffix in (".csv", ".csv.json")]


def product_files(product):
    """Intermediate files too: Snakemake would not make a missing one again while what follows from it exists."""
    files = parts(MANIFEST, product.name) + ([] if isinstance(product, Ensemble) else parts(VERDICTS, product.name))
    files += [path for name in product.tables() for path in table_files(name)]
    files += [path for name in product.figures() for path in figure_files(name)]
    return files + [f"{OUT}/{name}{suffix}" for name in product.other_files() for suffix in ("", ".json")]


def target_files(*targets):
    return [path for product in STUDY.products if product.target in targets for path in product_files(product)]


def is_built(target):
    """Its tables and figures are there, and keeping them up to date takes no new simulation."""
    records = (path for path in target_files(target) if path.endswith(".json") and Path(path).name != "manifest.json")
    names = [product.name for product in STUDY.products if product.target == target]
    jobs = ((Path(path), job) for name in names for path, job in zip(parts(MANIFEST, name), SIMULATIONS[name].values()))
    return all(map(os.path.exists, records)) and all(has_its_runs(path, job) for path, job in jobs)


TARGETS = list(dict.fromkeys([*DEFAULT_TARGETS, *(product.target for product in STUDY.products)]))


@cache
def present_targets():
    """What the index and the claims take in. Snakemake knows what is asked for only once it builds the graph."""
    asked = set(workflow.dag_settings.targets)
    if asked & {"all", "claims"} or not asked & set(TARGETS):
        asked |= set(DEFAULT_TARGETS)
    return [target for target in TARGETS if target in asked or is_built(target)]


def present_files(wildcards):
    return target_files(*present_targets())


def described(wildcards):
    """What a caption in the report may use. A user's text is escaped, so that it is never read as markup."""
    product = PRODUCTS[wildcards[0]]
    return {
        **plan.figure(STUDY, product),
        "caption": re.sub(r"([^\w\s]|_)", r"\\\1", " ".join(product.caption.split())),
    }


def sources(wildcards):
    """The claims take in all that is measured by the targets that are asked for, or were built before."""
    measured = [name for name, product in MEASURED.items() if product.target in present_targets()]
    return PRODUCTS[wildcards[0]].sources() or measured


def judging(wildcards):
    targets = {name: product.target for name, product in MEASURED.items()} if "claims" in wildcards.keys() else {}
    return plan.measurement(STUDY, PRODUCTS[wildcards[0]]) | {"sources": sources(wildcards), "targets": targets}


def diagnosed(wildcards):
    return STUDY.diagram_of(PRODUCTS[wildcards.diagnostics])


def diagnostic(name):
    return report(f"{OUT}/{name}", "../report/diagnostics.rst", "Diagnostics", labels={"file": name})
