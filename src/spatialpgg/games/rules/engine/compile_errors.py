"""Turns numba's complaint about a user's rules, which fills screens, into a line of their file and a cause."""

import re
import textwrap

from numba.core.errors import NumbaError, UnsupportedBytecodeError

from spatialpgg.errors import Refusal
from spatialpgg.games.rules.definition import RulesFile

COMPILE_ERRORS = (NumbaError, UnsupportedBytecodeError, NotImplementedError)
ADVICE = (
    "Keep to numbers, loops and NumPy's arrays; "
    "outside a function, write np.array([...]) in place of a list or a dictionary."
)


def cannot_compile(rules: RulesFile, error: Exception) -> Refusal:
    complaint = re.sub(r"\x1b\[\d*m", "", str(error))  # without a terminal's colours
    return Refusal(f"{_place_in(complaint, rules)}: numba cannot compile this: {_cause_in(complaint)}\n{ADVICE}")


def _place_in(complaint: str, rules: RulesFile) -> str:
    found = re.search(rf'File "[^"]*{re.escape(rules.path.name)}", line (\d+)', complaint)
    return rules.place(int(found[1])) if found else str(rules.path)


def _cause_in(complaint: str) -> str:
    """Return the first line that says more than which of numba's steps has failed."""
    for line in complaint.splitlines():
        text = line.strip()
        if text and not text.startswith("Failed in "):
            cause = textwrap.shorten(text, 400, placeholder=" ...")
            return re.sub(r"World\(.*\)", "world", cause)
    return ""
