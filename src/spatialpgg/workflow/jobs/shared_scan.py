"""How a threshold's job goes on from a scan that another job has made. See `spatialpgg.study.shared_scans`."""

from pathlib import Path

from spatialpgg.lines.column import last_stage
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
        self._manifest, verdicts_file = job.inputs
        self._reader = job.made_from([])
        self._search = read_threshold_job(job.settings).search(study)
        dataset = self._reader.read(verdicts_file)
        self.verdicts = RunVerdicts(as_table(dataset), origin_of(dataset))

    def requests(self) -> Requests[Found]:
        deciding_runs = last_stage(self.verdicts.table)
        further_runs = yield from self._search.further_runs_near(deciding_runs)
        return Found([further_runs], close_look=[])

    def link(self, store: RunStore, folder: Path) -> list[dict[Path, str]]:
        """Link the scan's run files into a folder, and return their digests, stage by stage.

        They are read first, so that a damaged file never takes the place of a whole one.
        """
        *scan_stages, _further_runs = self._reader.manifest(self._manifest)["parameters"]["files_by_stage"]
        stages = []
        for names in scan_stages:
            digests = {}
            for name, batch in zip(names, self._reader.listed_runs(self._manifest, names), strict=True):
                own_file = store.link_file(self._manifest.parent / name, folder)
                digests[own_file] = batch.attrs["digest"]
            stages.append(digests)
        return stages
