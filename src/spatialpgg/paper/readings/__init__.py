"""Three of the paper's claims under each reading of its rules."""
