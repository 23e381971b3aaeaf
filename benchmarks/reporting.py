"""What the benchmarks' command lines and tables share. It loads nothing large, since some of them measure memory."""

import argparse
import resource
import sys


def new_parser(description: str | None) -> argparse.ArgumentParser:
    """Return a parser whose help shows a script's docstring with its own line breaks."""
    return argparse.ArgumentParser(description=description, formatter_class=argparse.RawDescriptionHelpFormatter)


def print_heading(*titles: str) -> None:
    """Begin a Markdown table."""
    print_row(*titles)
    print("|---" * len(titles) + "|")


def print_row(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def peak_bytes(usage: resource.struct_rusage) -> int:
    """Return a process's peak resident memory. macOS counts it in bytes, and Linux in KiB."""
    if sys.platform == "darwin":
        return usage.ru_maxrss
    return usage.ru_maxrss * 1024
