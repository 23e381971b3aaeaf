"""Write the table of the kind `claims`, and its report in Markdown."""

from dataclasses import asdict

import pandas as pd

from spatialpgg.paper.claims.judging import judge_claims
from spatialpgg.paper.claims.markdown import report
from spatialpgg.paper.claims.product import Claims
from spatialpgg.paper.claims.rows import MEANINGS
from spatialpgg.store.job import Job


def make_table(job: Job) -> None:
    name = Claims.from_settings(job.settings).name
    # The plan adds these three to the product's own keys.
    study: str = job.settings["study"]
    built_products: list[str] = job.settings["sources"]
    targets: dict[str, str] = job.settings["targets"]

    tables = dict(zip(built_products, job.tables(), strict=True))
    rows = judge_claims(tables, targets)
    table = pd.DataFrame([asdict(row) for row in rows])
    from_table = job.write_table(name, table, MEANINGS)
    from_table.write("table", f"{name}.md", report(rows, study).encode())
