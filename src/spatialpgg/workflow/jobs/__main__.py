"""python -m spatialpgg.workflow.jobs FILE: carry out the job that `workflow.job_files` has described."""

import sys

from spatialpgg.workflow.warm_start import run_on_server

status = run_on_server(sys.argv[1:])
if status is None:
    from spatialpgg.store import hdf5
    from spatialpgg.workflow.jobs.command import carry_out

    hdf5.fork()
    status = carry_out(sys.argv[1:])
sys.exit(status)
