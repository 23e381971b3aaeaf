"""Trace, verify, replay and publish. They need only the stored files, and know no kind of product."""
