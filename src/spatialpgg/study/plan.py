"""The jobs of a study, with the files that each reads and writes. The Snakefile only wires these up."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import NamedTuple

from spatialpgg.errors import Refusal
from spatialpgg.games import attachments
from spatialpgg.lines.jobs import ThresholdJob
from spatialpgg.products.base import DEFAULT_TARGETS, Product, Settings, Source
from spatialpgg.runs.jobs import JobFolder, SimulationJob
from spatialpgg.study.config import Study
from spatialpgg.study.shared_scans import Simulations, with_scans_shared

MOST_JOBS = 5000  # that simulate; Snakemake holds the whole graph, and every cluster job plans it again
MOST_RUNS = 10_000_000
MOST_RUNS_IN_BLOCKS = 1_000_000_000  # of which only the endings are stored

# Paths within a study's folder. `name` is a product's, and `part` that of one of its simulation jobs.
MANIFEST = "runs/{name}/{part}/manifest.json"
VERDICTS = "stationarity/{name}/{part}.nc"
INDEX_FILES = ["digests.json", "index.html", "index.html.json", "study.yaml", "study.yaml.json"]


class JobKey(NamedTuple):
    """What tells a job from all others. The last two are the wildcards of its rule."""

    stage: str
    name: str = ""  # of its product, or of its table
    part: str = ""


class PlannedJob(NamedTuple):
    key: JobKey
    settings: Settings
    inputs: list[str]  # paths within the study's folder
    outputs: list[str]
    product: str = ""  # the index belongs to none
    sources: Sequence[Source] = ()

    @property
    def stage(self) -> str:
        """The fixed id of its kind of job, which records name."""
        return self.key.stage


class Plan:
    """Raises a Refusal if the study is beyond the limits that docs/input.md states."""

    def __init__(self, study: Study) -> None:
        self.study = study
        self.folder = f"results/{study.name}"
        self.products: dict[str, Product] = {product.name: product for product in study.products}
        named_targets = [product.target for product in study.products]
        self.targets = list(dict.fromkeys([*DEFAULT_TARGETS, *named_targets]))
        self.simulations = with_scans_shared(study.products, _simulations_within_limits(study))

    def jobs(self, targets: Collection[str]) -> dict[JobKey, PlannedJob]:
        """Return the jobs of every product. The index and the claims take in only those of `targets`."""
        jobs: list[PlannedJob] = []
        for product in self.products.values():
            jobs += self._simulation_jobs(product)
            if product.TABLES:
                jobs.append(self._table_job(product, targets))
            if product.FIGURES:
                jobs.append(self._figure_job(product))
        jobs.append(self._index_job(jobs, targets))
        return {job.key: job for job in jobs}

    def simulation_of(self, job: PlannedJob) -> SimulationJob:
        return self.simulations[job.product][job.key.part]

    def has_verdicts(self, product: str) -> bool:
        """Whether a product's simulation jobs write how each run ended."""
        return any(job.HAS_VERDICTS for job in self.simulations[product].values())

    def _simulation_jobs(self, product: Product) -> Iterator[PlannedJob]:
        for part, simulation in self.simulations[product.name].items():
            inputs = []
            if isinstance(simulation, ThresholdJob) and simulation.scanned_by:
                inputs = self._outputs_in(simulation.scanned_by)
            yield PlannedJob(
                key=JobKey("simulate", product.name, part),
                settings=simulation.as_json(),
                inputs=inputs,
                outputs=self._outputs_in(JobFolder(product.name, part)),
                product=product.name,
            )

    def _outputs_in(self, folder: JobFolder) -> list[str]:
        patterns = [MANIFEST, VERDICTS] if self.has_verdicts(folder.product) else [MANIFEST]
        return [pattern.format(name=folder.product, part=folder.part) for pattern in patterns]

    def _table_job(self, product: Product, targets: Collection[str]) -> PlannedJob:
        settings, sources = product.table_job(self.products)
        if product.TAKES_WHAT_IS_BUILT:
            sources = [source for source in sources if self.products[source.product].target in targets]
            settings["sources"] = [source.product for source in sources]
        return PlannedJob(
            key=JobKey(f"{product.kind}_table", product.table_name),
            settings=self._study_settings() | settings,
            inputs=self._files_of(sources),
            outputs=table_files(product, product.table_name),
            product=product.name,
            sources=sources,
        )

    def _figure_job(self, product: Product) -> PlannedJob:
        settings, sources = product.figure_job(self.products)
        settings["palette"] = self.study.palette
        graph_files = self._graph_files(settings)
        if graph_files:
            settings["graph_files"] = graph_files
        return PlannedJob(
            key=JobKey(f"{product.kind}_figure", product.name),
            settings=self._study_settings() | settings,
            inputs=self._files_of(sources),
            outputs=figure_files(product, product.name),
            product=product.name,
            sources=sources,
        )

    def _index_job(self, jobs: Iterable[PlannedJob], targets: Collection[str]) -> PlannedJob:
        """It asks for intermediate files too: Snakemake would not make one again while what follows from it exists."""
        listed = []
        for job in jobs:
            if self.products[job.product].target in targets:
                listed += job.outputs
        return PlannedJob(JobKey("index"), self.study.model_dump(exclude_none=True), listed, INDEX_FILES)

    def _study_settings(self) -> Settings:
        return {"study": self.study.name, "seed": self.study.seed}

    def _graph_files(self, settings: Settings) -> dict[str, str]:
        """Return the file names of the graphs in use. Only figures get them, so that a new name simulates nothing."""
        known = self.study.graph_files or {}
        return {name: known[name] for name in attachments.names_in(settings) if name in known}

    def _files_of(self, sources: Iterable[Source]) -> list[str]:
        return [path for source in sources for path in self._files_in(source)]

    def _files_in(self, source: Source) -> list[str]:
        product = self.products[source.product]
        parts = self.simulations[product.name]
        tables = [f"{pattern.format(product.table_name)}.nc" for pattern in product.TABLES]
        match source.files:
            case "manifests":
                return [MANIFEST.format(name=product.name, part=part) for part in parts]
            case "verdicts":
                return [VERDICTS.format(name=product.name, part=part) for part in parts]
            case "table":
                return tables[:1]
            case "tables":
                return tables


def table_files(kind: type[Product] | Product, name: str) -> list[str]:
    patterns = [table + suffix for table in kind.TABLES for suffix in (".nc", ".csv")]
    return _with_sidecars([*patterns, *kind.WITH_TABLES], name)


def figure_files(kind: type[Product] | Product, name: str) -> list[str]:
    patterns = [figure + suffix for figure in kind.FIGURES for suffix in (".png", ".pdf")]
    return _with_sidecars([*patterns, *kind.WITH_FIGURES], name)


def _with_sidecars(patterns: list[str], name: str) -> list[str]:
    """Return the files of this name, and then their records. A NetCDF file holds its own."""
    sidecars = [f"{pattern}.json" for pattern in patterns if not pattern.endswith(".nc")]
    return [pattern.format(name) for pattern in patterns + sidecars]


def _simulations_within_limits(study: Study) -> Simulations:
    """Return the simulation jobs of each product. The first product that passes a limit is refused."""
    simulations = {}
    jobs = 0
    runs = 0.0
    runs_in_blocks = 0.0
    for number, product in enumerate(study.products):
        parts = product.simulations(study.seed)
        try:
            jobs += len(parts)
            if jobs > MOST_JOBS:
                raise ValueError(f"brings the study to {jobs:,} simulation jobs; it takes at most {MOST_JOBS:,}")
            for job in parts.values():
                for workload in job.workloads():
                    workload.shape.engine.check_size(workload.shape.size)
                    if workload.shape.is_block:
                        runs_in_blocks += workload.runs
                    else:
                        runs += workload.runs
            if runs > MOST_RUNS:
                raise ValueError(f"brings the study to {runs:,.0f} runs, and it takes at most {MOST_RUNS:,}")
            if runs_in_blocks > MOST_RUNS_IN_BLOCKS:
                raise ValueError(
                    f"brings the study to {runs_in_blocks:,.0f} runs from a single mutant, "
                    f"and it takes at most {MOST_RUNS_IN_BLOCKS:,}"
                )
        except ValueError as error:
            raise Refusal(f"products[{number}] ({product.name}): {error}") from None
        simulations[product.name] = parts
    return simulations
