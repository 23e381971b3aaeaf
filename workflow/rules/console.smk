# Shows progress in place of Snakemake's account. It comes first, since Snakemake already remarks on the config file.
from spatialpgg.workflow import snakemake_adapter
from spatialpgg.workflow.progress import WorkflowProgress

SNAKEMAKE = snakemake_adapter.WorkflowView(workflow)
PROGRESS = WorkflowProgress()

snakemake_adapter.divert_console(SNAKEMAKE, PROGRESS)
