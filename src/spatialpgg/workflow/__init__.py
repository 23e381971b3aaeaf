"""What the Snakefile calls, and how it is launched, estimated and sent to a cluster."""
