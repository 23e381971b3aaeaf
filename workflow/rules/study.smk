import sys

from spatialpgg import Refusal
from spatialpgg.study import checked_study

try:
    if (
        "products" in workflow.config_settings.overwrite_config
        and "name" not in workflow.config_settings.overwrite_config
    ):
        raise Refusal("name: is missing; without it these products would replace the paper's")
    STUDY = checked_study(config)
except Refusal as refusal:
    sys.exit(f"The config is refused, and no job was started.\n{refusal}")
