"""How a threshold's job goes on from a scan that another job has made. See `spatialpgg.study.shared_scans`."""

from pathlib import Path
from typing import Self

from spatialpgg.errors import Damaged
from spatialpgg.products.stored_jobs import read_threshold_job
from spatialpgg.runs.search import Found, Requests
from spatialpgg.store.job import Job
from spatialpgg.store.run_store import RunStore
from spatialpgg.store.tables import as_table, origin_of
from spatialpgg.workflow.jobs.verdicts import RunVerdicts


class SharedScan:
    """A search that asks only for the runs after the scan. The job's inputs are the outputs of that other job.

    The job's own outputs come out as if it had made the scan itself, so their records do not name those inputs.
    """

    def __init__(self, job: Job, study: Path) -> None:
        """Read the scan's files, so that a damaged one never takes the place of a whole one."""
        manifest, verdicts_file = job.inputs
        reader = job.made_from([])
        self._search = read_threshold_job(job.settings).search(study)
        dataset = reader.read(verdicts_file)
        self.verdicts = RunVerdicts(as_table(dataset), origin_of(dataset))
        *scan_stages, _further_runs = reader.manifest(manifest)["parameters"]["files_by_stage"]
        self._stages = [_digests_of(names, manifest, reader) for names in scan_stages]

    @classmethod
    def if_whole(cls, job: Job, study: Path) -> Self | None:
        """Return None if the job shares no scan, or a file of it is damaged or missing. It then makes its own."""
        if not job.inputs:
            return None
        try:
            return cls(job, study)
        except Damaged:
            return None

    def requests(self) -> Requests[Found]:
        further_runs = yield from self._search.further_runs_near(self.verdicts.table)
        return Found([further_runs], close_look=[])

    def link(self, store: RunStore, folder: Path) -> list[dict[Path, str]]:
        """Link the scan's run files into a folder, and return their digests, stage by stage."""
        return [{store.link_file(path, folder): digest for path, digest in stage.items()} for stage in self._stages]


def _digests_of(names: list[str], manifest: Path, reader: Job) -> dict[Path, str]:
    batches = reader.listed_runs(manifest, names)
    return {manifest.parent / name: batch.attrs["digest"] for name, batch in zip(names, batches, strict=True)}
