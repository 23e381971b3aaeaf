import sys

from spatialpgg import Refusal
from spatialpgg.study.plan import Plan
from spatialpgg.study.reading import as_typed, study_of

try:
    # Read again from the text: Snakemake's own reading guesses types, and lets a repeated key win.
    GIVEN = workflow.config_settings
    PLAN = Plan(study_of(as_typed(GIVEN.configfiles, GIVEN.config_args)))
except Refusal as refusal:
    sys.exit(f"The config is refused, and no job was started.\n{refusal}")
