"""The simulation job behind a row of snapshots, or a film."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar

from spatialpgg.runs.jobs import ReplicatesJob

if TYPE_CHECKING:
    from spatialpgg.runs.search import Search


@dataclass(frozen=True, kw_only=True)
class RowJob(ReplicatesJob):
    """Replicates at one point. They are judged, since a figure chooses the run that it shows by how each ended."""

    swept: Mapping[str, tuple[float, ...]] = field(default_factory=dict)

    HAS_VERDICTS: ClassVar[bool] = True

    def search(self, folder: Path) -> "Search":
        from spatialpgg.analysis.outcomes import outcomes

        return replace(self.replicates(folder), measure=outcomes)

    def as_json(self) -> dict[str, Any]:
        settings = super().as_json()
        del settings["swept"]
        return settings
