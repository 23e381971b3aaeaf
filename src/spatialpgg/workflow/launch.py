"""Start Snakemake on the shipped workflow. `spatialpgg workflow` becomes this process."""

import argparse
import json
import os
import re
import shlex
import signal
import sys
import tempfile
from itertools import pairwise
from pathlib import Path

from spatialpgg import Refusal
from spatialpgg.inputs.paths import entered
from spatialpgg.package import shipped_files
from spatialpgg.provenance.code_digest import PACKAGE
from spatialpgg.study.reading import ALREADY_READ, as_typed
from spatialpgg.workflow import snakemake_adapter

STUDY_SUFFIXES = (".yaml", ".yml")
SHELL_SYNTAX = re.compile(r"""[\s"'`$&;|<>()\\]""")
LOCAL_EXECUTORS = (None, "local", "dryrun", "touch")


def main(words: list[str]) -> int:
    try:
        succeeded = _run(words)
    except (Refusal, OSError) as refusal:
        print(f"error: {refusal}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:  # before the first job
        return 128 + signal.SIGINT
    return 0 if succeeded else 1


def _run(words: list[str]) -> bool:
    parser, options = _parse([word for word in words if word != "--no-progress"])
    _check_and_complete(options)
    if "--no-progress" in words and options.quiet is None:
        options.quiet = set()  # any choice of what to leave out gets Snakemake's own account

    # Either of these, unset, would let a user's numbers.py or random.py stand in for a library in a job.
    os.environ["PYTHONSAFEPATH"] = "1"
    os.environ["PYTHONPATH"] = os.environ.get("PYTHONPATH") or str(PACKAGE.parent)

    # Snakemake's own reader refuses some files that we take, so it gets the study as we have read it.
    typed = as_typed(options.configfile, options.config or ())
    with tempfile.TemporaryDirectory() as folder:
        study_file = Path(folder, "study.json")
        study_file.write_text(json.dumps({ALREADY_READ: typed}))
        options.configfile = [study_file]
        options.config = None
        return snakemake_adapter.run(parser, options)


def _parse(words: list[str]) -> tuple[argparse.ArgumentParser, argparse.Namespace]:
    """Return Snakemake's parser and options, with the shipped Snakefile and profiles filled in."""
    if "--snakemake-help" in words:
        words = ["--help"]
    shipped = [f"--snakefile={shipped_files.SNAKEFILE}", f"--workflow-profile={shipped_files.DEFAULT_PROFILE}"]
    parser, options = snakemake_adapter.parse([*shipped, *_with_profiles_found(words)])
    for profile in options.profile or []:
        print(f"Using the profile {profile}", file=sys.stderr)
    return parser, options


def _with_profiles_found(words: list[str]) -> list[str]:
    found = []
    for previous, word in pairwise(["", *words]):
        if word.startswith("--profile="):
            found.append("--profile=" + _find_profile(word.removeprefix("--profile=")))
        elif previous == "--profile":
            found.append(_find_profile(word))
        else:
            found.append(word)
    return found


def _find_profile(name: str) -> str:
    """Return the path of a shipped profile. A name that Snakemake can find by itself is the user's own, and stays."""
    if not name or snakemake_adapter.finds_profile(name):
        return name
    return str(shipped_files.find_profile(name))


def _check_and_complete(options: argparse.Namespace) -> None:
    if options.snakefile != str(shipped_files.SNAKEFILE):
        raise Refusal("this command runs the shipped workflow; for another Snakefile, use snakemake itself")
    options.configfile, options.targets = _studies_and_targets(list(options.configfile), list(options.targets))
    _check_installation(options)
    if options.directory:
        options.directory = entered(options.directory)
    _check_folder(Path(options.directory or ".").absolute())
    _make_scripts_absolute(options)


def _studies_and_targets(files: list[Path], targets: list[str]) -> tuple[list[Path], list[str]]:
    """Tell studies from targets. Snakemake takes each word after --configfile for a file, and others for targets."""
    targets_among_files = [
        path for path in files[1:] if not path.suffix and not shipped_files.find_study(path).is_file()
    ]
    studies_among_targets = [word for word in targets if word.lower().endswith(STUDY_SUFFIXES)]
    has_no_study_yet = not files and not studies_among_targets
    if has_no_study_yet and targets and _is_study(targets[0]):
        studies_among_targets = [targets[0]]

    named_studies = [*map(Path, studies_among_targets), *files]
    studies = [shipped_files.find_study(entered(path)) for path in named_studies if path not in targets_among_files]
    real_targets = [word for word in targets if word not in studies_among_targets]
    real_targets += [str(path) for path in targets_among_files]
    return studies, real_targets


def _is_study(word: str) -> bool:
    """Whether a word names a shipped study, or a file outside results/. No rule makes such a file."""
    path = Path(word)
    return word in shipped_files.studies() or (path.is_file() and "results" not in path.parts)


def _make_scripts_absolute(options: argparse.Namespace) -> None:
    """Let a cluster's scripts be found after --directory has changed the working folder."""
    for task in ("submit", "status", "cancel"):
        option = f"cluster_generic_{task}_cmd"
        script = getattr(options, option, None)
        if isinstance(script, str) and "/" in script and Path(script).is_file():
            absolute = str(Path(script).absolute())
            goes_to_a_shell = task != "cancel"
            setattr(options, option, shlex.quote(absolute) if goes_to_a_shell else absolute)
    if options.jobscript:
        options.jobscript = str(Path(options.jobscript).absolute())


def _check_folder(folder: Path) -> None:
    if os.fsencode(folder).decode(errors="replace") != str(folder):
        raise Refusal(f"{str(folder)!a} is not a name in UTF-8, which Snakemake needs; work in another folder")
    for path in (folder / ".snakemake", folder / "results"):
        existing = next(each for each in (path, *path.parents) if os.path.lexists(each))
        if not existing.is_dir() or not os.access(existing, os.W_OK | os.X_OK):
            raise Refusal(f"{existing} is not a folder that you may write to; work in another, or give --directory")


def _check_installation(options: argparse.Namespace) -> None:
    if options.executor not in LOCAL_EXECUTORS and SHELL_SYNTAX.search(sys.executable):
        raise Refusal(
            f"Snakemake does not quote Python's path in a cluster job, so {sys.executable} would not start; "
            "install spatialpgg under a path without spaces, quotes or other signs of the shell"
        )
    uses_conda = options.use_conda or any(method.name == "CONDA" for method in options.software_deployment_method)
    if uses_conda and shipped_files.INSTALLED:
        raise Refusal("--sdm conda needs a checkout; an installed copy would bring its own libraries into conda's jobs")


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
