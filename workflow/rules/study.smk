import json
import os
import sys
from pathlib import Path

from spatialpgg import Refusal
from spatialpgg.provenance.record import digest_of
from spatialpgg.study.plan import Plan
from spatialpgg.study.reading import ALREADY_READ, as_typed, study_of

IS_MODULE = not workflow.modifier.is_main_snakefile()
# It names the file with a module's study to a cluster job. A workflow may import several studies.
STUDY_VARIABLE = f"SPATIALPGG_STUDY_{digest_of(str(config.get('name')))[:12]}"

try:
    if IS_MODULE and not workflow.is_main_process and STUDY_VARIABLE in os.environ:
        TYPED = json.loads(Path(os.environ[STUDY_VARIABLE]).read_bytes())[ALREADY_READ]
    elif IS_MODULE:  # it has what its importer gives as `config:`
        TYPED = config
    elif ALREADY_READ in config:
        TYPED = config[ALREADY_READ]
    else:  # Snakemake's own reading guesses types, and lets a repeated key win
        TYPED = as_typed(workflow.config_settings.configfiles, workflow.config_settings.config_args)
    PLAN = Plan(study_of(TYPED))
except Refusal as refusal:
    sys.exit(f"The config is refused, and no job was started.\n{refusal}")
