# Reads the study, and plans its jobs.
import json
import os
import sys
from pathlib import Path

from spatialpgg import Refusal
from spatialpgg.provenance.record import digest_of
from spatialpgg.study.plan import Plan
from spatialpgg.study.reading import ALREADY_READ, as_typed, study_of

# It names the file with a module's study to a cluster job. A workflow may import several studies.
STUDY_VARIABLE = f"SPATIALPGG_STUDY_{digest_of(str(config.get('name')))[:12]}"


def study_as_typed():
    is_cluster_job = not SNAKEMAKE.is_main_process
    if SNAKEMAKE.is_module and is_cluster_job and STUDY_VARIABLE in os.environ:
        study_file = Path(os.environ[STUDY_VARIABLE])
        return json.loads(study_file.read_bytes())[ALREADY_READ]
    if SNAKEMAKE.is_module:  # it has what its importer gives as `config:`
        return config
    if ALREADY_READ in config:
        return config[ALREADY_READ]
    # Snakemake's own reading guesses types, and lets a repeated key win.
    return as_typed(*SNAKEMAKE.typed_config)


try:
    PLAN = Plan(study_of(study_as_typed()))
except Refusal as refusal:
    sys.exit(f"The config is refused, and no job was started.\n{refusal}")

OUT = PLAN.folder
