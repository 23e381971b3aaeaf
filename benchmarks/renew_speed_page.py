"""Measure the tables of docs/speed.md anew, and write them into that page. The machine should be idle.

    ./run python benchmarks/renew_speed_page.py

The page names the benchmark that prints each table, in a comment above it.
"""

import re
import subprocess
import sys
from pathlib import Path

from reporting import new_parser

BENCHMARKS = Path(__file__).parent
PAGE = BENCHMARKS.parent / "docs/speed.md"
TABLE = re.compile(r"(?P<begin><!-- Printed by benchmarks/(?P<script>\S+) -->).*?(?P<end><!-- End -->)", re.DOTALL)


def main() -> None:
    new_parser(__doc__).parse_args()
    renewed = TABLE.sub(measured_anew, PAGE.read_text(encoding="utf-8"))
    PAGE.write_text(renewed, encoding="utf-8")
    print(f"Wrote {PAGE}. Check its sentences against the new figures.")


def measured_anew(table: re.Match[str]) -> str:
    print(f"Running {table['script']} ...", flush=True)
    printed = subprocess.check_output([sys.executable, BENCHMARKS / table["script"]], encoding="utf-8")
    return f"{table['begin']}\n\n{printed}\n{table['end']}"


if __name__ == "__main__":
    main()
