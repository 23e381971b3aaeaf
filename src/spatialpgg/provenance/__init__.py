"""Where a result came from: the commit, the digests of the code, and the record in each file."""
