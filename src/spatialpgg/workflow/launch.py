"""Snakemake on the shipped workflow. `spatialpgg workflow` becomes this process."""

import argparse
import json
import os
import re
import shlex
import signal
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from spatialpgg import Refusal
from spatialpgg.inputs.paths import entered
from spatialpgg.package import data
from spatialpgg.provenance.code_digest import PACKAGE
from spatialpgg.study.reading import ALREADY_READ, as_typed
from spatialpgg.workflow import progress, snakemake_adapter

STUDY_SUFFIXES = (".yaml", ".yml")
SHELL_SYNTAX = re.compile(r"""[\s"'`$&;|<>()\\]""")


def main(words: list[str]) -> int:
    try:
        return 0 if _run(words) else 1
    except (Refusal, OSError) as refusal:
        print(f"error: {refusal}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:  # before the first job
        return 128 + signal.SIGINT


def _run(words: list[str]) -> bool:
    snakemake_adapter.register_logger("progress", progress)
    parser, options = understood([word for word in words if word != "--no-progress"])
    if "--no-progress" not in words and not _asks_for_other_output(options):
        options.logger = ["progress"]
    # Either of these, unset, would let a user's numbers.py or random.py stand in for a library in a job.
    os.environ.update(PYTHONSAFEPATH="1", PYTHONPATH=os.environ.get("PYTHONPATH") or str(PACKAGE.parent))
    typed = as_typed(options.configfile, options.config or ())
    with tempfile.TemporaryDirectory() as folder:  # Snakemake's own reader refuses some files that we take
        options.configfile, options.config = [Path(folder, "study.json")], None
        options.configfile[0].write_text(json.dumps({ALREADY_READ: typed}))
        return snakemake_adapter.run(parser, options)


def understood(words: list[str]) -> tuple[argparse.ArgumentParser, argparse.Namespace]:
    """Snakemake's parser and options, with the shipped files filled in."""
    parser, options = _parsed(words)
    if options.snakefile != str(data.SNAKEFILE):
        raise Refusal("this command runs the shipped workflow; for another Snakefile, use snakemake itself")
    options.configfile, options.targets = _studies_and_targets(list(options.configfile), list(options.targets))
    _check_installation(options)
    options.directory = options.directory and entered(options.directory)
    _check_folder(Path(options.directory or ".").absolute())
    for kind, quoted in (("submit", shlex.quote), ("status", shlex.quote), ("cancel", str)):  # two go to a shell
        script = getattr(options, f"cluster_generic_{kind}_cmd", None)
        if isinstance(script, str) and "/" in script and Path(script).is_file():  # absolute, for --directory
            setattr(options, f"cluster_generic_{kind}_cmd", quoted(str(Path(script).absolute())))
    if options.jobscript:
        options.jobscript = str(Path(options.jobscript).absolute())
    return parser, options


def _parsed(words: list[str]) -> tuple[argparse.ArgumentParser, argparse.Namespace]:
    words = ["--help"] if "--snakemake-help" in words else list(_with_profiles(words))
    ours = [f"--snakefile={data.SNAKEFILE}", f"--workflow-profile={data.DEFAULT_PROFILE}"]
    parser, options = snakemake_adapter.parse([*ours, *words])
    for profile in options.profile or []:
        print(f"Using the profile {profile}", file=sys.stderr)
    return parser, options


def _with_profiles(words: list[str]) -> Iterator[str]:
    """A name that Snakemake can find by itself is the user's own profile."""

    def found(name: str) -> str:
        return name if not name or snakemake_adapter.finds_profile(name) else str(data.find_profile(name))

    for before, word in zip(["", *words], words, strict=False):
        if word.startswith("--profile="):
            yield f"--profile={found(word.removeprefix('--profile='))}"
        else:
            yield found(word) if before == "--profile" else word


def _studies_and_targets(files: list[Path], targets: list[str]) -> tuple[list[Path], list[str]]:
    """Snakemake takes every word after --configfile for a file, also a target."""
    swallowed = [path for path in files[1:] if not path.suffix and not data.find_study(path).is_file()]
    named = [word for word in targets if word.lower().endswith(STUDY_SUFFIXES)]
    if not files and not named and targets and _is_study(targets[0]):
        named = targets[:1]
    studies = [data.find_study(entered(each)) for each in [*map(Path, named), *files] if each not in swallowed]
    return studies, [*(word for word in targets if word not in named), *map(str, swallowed)]


def _is_study(word: str) -> bool:
    """Any file outside results/ is one, as no rule makes such a file."""
    return word in data.studies() or (Path(word).is_file() and "results" not in Path(word).parts)


def _check_folder(folder: Path) -> None:
    if os.fsencode(folder).decode(errors="replace") != str(folder):
        raise Refusal(f"{str(folder)!a} is not a name in UTF-8, which Snakemake needs; work in another folder")
    for path in (folder / ".snakemake", folder / "results"):
        existing = next(each for each in (path, *path.parents) if os.path.lexists(each))
        if not existing.is_dir() or not os.access(existing, os.W_OK | os.X_OK):
            raise Refusal(f"{existing} is not a folder that you may write to; work in another, or give --directory")


def _check_installation(options: argparse.Namespace) -> None:
    if options.executor not in (None, "local", "dryrun", "touch") and SHELL_SYNTAX.search(sys.executable):
        raise Refusal(
            f"Snakemake does not quote Python's path in a cluster job, so {sys.executable} would not start; "
            "install spatialpgg under a path without spaces, quotes or other signs of the shell"
        )
    conda = options.use_conda or any(method.name == "CONDA" for method in options.software_deployment_method)
    if conda and data.INSTALLED:
        raise Refusal("--sdm conda needs a checkout; an installed copy would bring its own libraries into conda's jobs")


def _asks_for_other_output(options: argparse.Namespace) -> bool:
    wordy = options.verbose or options.printshellcmds or options.debug_dag or options.logger
    return bool(wordy or options.dryrun or options.touch or options.quiet is not None)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
