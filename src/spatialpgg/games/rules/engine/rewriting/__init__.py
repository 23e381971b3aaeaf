"""Rewrites a user's functions so that each operator, store and call goes through `operators` or `guards`.

Left alone, Python, NumPy and numba disagree on `2 ** -k`, on the sum of two truths and on much else. Both engines run
the rewritten functions, which keep the lines of the file.
"""
