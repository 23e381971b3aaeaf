"""python -m spatialpgg.workflow.jobs FILE: carry out the job that `workflow.job_files` has described."""

import sys

from spatialpgg.workflow.warm_start import handed_over

if (status := handed_over(sys.argv[1:])) is None:
    from spatialpgg.workflow.jobs.command import carry_out

    status = carry_out(sys.argv[1:])
sys.exit(status)
