import sys

from spatialpgg import Refusal
from spatialpgg.study.plan import Plan
from spatialpgg.study.reading import ALREADY_READ, as_typed, study_of

try:
    if not workflow.modifier.is_main_snakefile():  # as a module, it has what its importer gives as `config:`
        TYPED = config
    elif ALREADY_READ in config:
        TYPED = config[ALREADY_READ]
    else:  # Snakemake's own reading guesses types, and lets a repeated key win
        TYPED = as_typed(workflow.config_settings.configfiles, workflow.config_settings.config_args)
    PLAN = Plan(study_of(TYPED))
except Refusal as refusal:
    sys.exit(f"The config is refused, and no job was started.\n{refusal}")
