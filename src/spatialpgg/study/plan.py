"""The jobs of a study, with the files that each reads and writes. The Snakefile only wires these up."""

from collections.abc import Collection, Iterator, Sequence
from typing import Any, NamedTuple

from spatialpgg.errors import Refusal
from spatialpgg.games import attachments
from spatialpgg.products.base import DEFAULT_TARGETS, Product, Settings, Source
from spatialpgg.runs.jobs import SimulationJob
from spatialpgg.study.config import Study

MOST_JOBS = 5000  # that simulate; Snakemake holds the whole graph, and every cluster job plans it again
MOST_RUNS = 10_000_000
MANIFEST, VERDICTS = "runs/{name}/{part}/manifest.json", "stationarity/{name}/{part}.nc"
INDEX_FILES = ["digests.json", "index.html", "index.html.json", "study.yaml", "study.yaml.json"]

Key = tuple[str, str, str]  # a job's rule, the name of its product or table, and its part or ""


class Planned(NamedTuple):
    """Paths are within the study's folder."""

    stage: str  # the name of its rule, and its fixed id in records
    settings: Settings
    inputs: list[str]
    outputs: list[str]
    product: str = ""
    sources: Sequence[Source] = ()
    part: str = ""


def table_files(kind: type[Product] | Product, name: str) -> list[str]:
    files = [table + suffix for table in kind.TABLES for suffix in (".nc", ".csv")]
    return _with_sidecars([*files, *kind.WITH_TABLES], name)


def figure_files(kind: type[Product] | Product, name: str) -> list[str]:
    files = [figure + suffix for figure in kind.FIGURES for suffix in (".png", ".pdf")]
    return _with_sidecars([*files, *kind.WITH_FIGURES], name)


def _with_sidecars(patterns: list[str], name: str) -> list[str]:
    sidecars = [f"{pattern}.json" for pattern in patterns if not pattern.endswith(".nc")]
    return [pattern.format(name) for pattern in patterns + sidecars]


class Plan:
    """Raises a Refusal if the study is beyond the limits that docs/input.md states."""

    def __init__(self, study: Study) -> None:
        self.study, self.folder = study, f"results/{study.name}"
        self.products: dict[str, Any] = {product.name: product for product in study.products}
        self.targets = list(dict.fromkeys([*DEFAULT_TARGETS, *(product.target for product in study.products)]))
        self.simulations: dict[str, dict[str, SimulationJob]] = {}
        jobs, runs = 0, 0.0
        for number, (name, product) in enumerate(self.products.items()):
            parts = self.simulations[name] = product.simulations(study.seed)
            try:
                if (jobs := jobs + len(parts)) > MOST_JOBS:
                    raise ValueError(f"brings the study to {jobs:,} simulation jobs; it takes at most {MOST_JOBS:,}")
                for workload in (workload for job in parts.values() for workload in job.workloads()):
                    workload.shape.engine.check_size(workload.shape.size)
                    runs += workload.runs
                if runs > MOST_RUNS:
                    raise ValueError(f"brings the study to {runs:,.0f} runs, and it takes at most {MOST_RUNS:,}")
            except ValueError as error:
                raise Refusal(f"products[{number}] ({name}): {error}") from None

    def jobs(self, targets: Collection[str]) -> dict[Key, Planned]:
        """Of every product. The index and the claims take in only those of `targets`.

        The index asks for intermediate files too: Snakemake would not make one again while what follows from it exists.
        """
        jobs = {key: job for product in self.products.values() for key, job in self._jobs_of(product, targets)}
        listed = [path for job in jobs.values() if self.products[job.product].target in targets for path in job.outputs]
        index = Planned("index", self.study.model_dump(exclude_none=True), listed, INDEX_FILES)
        return jobs | {("index", "", ""): index}

    def _jobs_of(self, product: Any, targets: Collection[str]) -> Iterator[tuple[Key, Planned]]:
        name, about = product.name, {"study": self.study.name, "seed": self.study.seed}
        for part, simulation in self.simulations[name].items():
            settings = simulation.as_json()
            manifest, verdicts = ([pattern.format(name=name, part=part)] for pattern in (MANIFEST, VERDICTS))
            yield ("simulate", name, part), Planned("simulate", settings, [], manifest, name, part=part)
            if product.HAS_VERDICTS:
                yield (
                    ("stationarity", name, part),
                    Planned("stationarity", settings, manifest, verdicts, name, part=part),
                )
        if product.TABLES:
            stage, (settings, sources) = f"{product.kind}_table", product.table_job(self.products)
            if product.TAKES_WHAT_IS_BUILT:
                sources = [source for source in sources if self.products[source.product].target in targets]
                settings["sources"] = [source.product for source in sources]
            files = self._paths(sources), table_files(product, product.table_name)
            yield (stage, product.table_name, ""), Planned(stage, about | settings, *files, name, sources)
        if product.FIGURES:
            stage, (settings, sources) = f"{product.kind}_figure", product.figure_job(self.products)
            files, settings["palette"] = (self._paths(sources), figure_files(product, name)), self.study.palette
            if graph_files := self._graph_files(settings):
                settings["graph_files"] = graph_files
            yield (stage, name, ""), Planned(stage, about | settings, *files, name, sources)

    def _graph_files(self, settings: Settings) -> dict[str, str]:
        """Only figures get them, so that a file's new name simulates nothing."""
        known = self.study.graph_files or {}
        return {name: known[name] for name in attachments.names_in(settings) if name in known}

    def _paths(self, sources: list[Source]) -> list[str]:
        paths = []
        for name, files in sources:
            if pattern := {"manifests": MANIFEST, "verdicts": VERDICTS}.get(files):
                paths += [pattern.format(name=name, part=part) for part in self.simulations[name]]
            else:
                tables = [f"{table.format(self.products[name].table_name)}.nc" for table in self.products[name].TABLES]
                paths += tables[:1] if files == "table" else tables
        return paths
