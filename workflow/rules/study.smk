import sys

from spatialpgg import Refusal
from spatialpgg.study_files import read_study

try:
    # Read again from the text: Snakemake's own reading guesses types, and lets a repeated key win.
    GIVEN = workflow.config_settings
    STUDY = read_study(GIVEN.configfiles, GIVEN.config_args, default=f"{workflow.basedir}/config/config.yaml")
except Refusal as refusal:
    sys.exit(f"The config is refused, and no job was started.\n{refusal}")
