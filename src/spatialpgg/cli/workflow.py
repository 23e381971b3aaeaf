"""spatialpgg workflow: the shipped pipeline, in any directory."""

import argparse
import os
import sys

from spatialpgg.cli.flags import Commands
from spatialpgg.package import shipped_files

USAGE = "spatialpgg workflow [STUDY] [TARGET ...] --cores N [Snakemake's options]"
HELP = """\
usage: {usage}

Run a study into results/NAME/ in the current directory. Give the same command again to resume or update it.

  STUDY                 a .yaml file, or a shipped study: {studies}. Default: paper
  TARGET                a target of the study, such as figures, or one file in results/NAME/
  --no-progress         print Snakemake's own account of each job in place of the progress
  --snakemake-help      list all of Snakemake's options

the most useful of Snakemake's options:
  -c, --cores N         jobs at once, or all
  -n, --dry-run         show what would be done
  --configfile FILE     the same as STUDY
  --config KEY=VALUE    set a key of the study; this comes after any target
  --profile NAME        submit to a cluster: {profiles}, or a folder of your own
  -d, --directory DIR   work in DIR
  --report FILE.html    collect the figures of a finished study in one page
  --unlock              release the directory after a kill

examples:
  spatialpgg workflow --cores 2             the paper
  spatialpgg workflow smoke --cores 2       the same, small and rough
  spatialpgg copy noise mine.yaml           a study to edit
  spatialpgg workflow mine.yaml --cores 2

The exit status is 0 if all was built, 2 if the command or a study's file cannot be read, and else 1."""


def add_to(commands: Commands) -> None:
    parser = commands.add_parser(
        "workflow",
        help="run the paper or your own study, in the current directory",
        add_help=False,
        prefix_chars="\0",  # with no prefix of its own, this parser leaves every option to Snakemake's
    )
    parser.set_defaults(command=workflow)
    parser.add_argument("words", nargs=argparse.REMAINDER)


def workflow(given: argparse.Namespace) -> int:
    """Replace this process by the launcher, so that signals reach Snakemake and the exit status is its own."""
    if "-h" in given.words or "--help" in given.words:
        studies = ", ".join(shipped_files.studies())
        profiles = ", ".join(shipped_files.profiles())
        print(HELP.format(usage=USAGE, studies=studies, profiles=profiles))
        return 0
    os.execv(sys.executable, [sys.executable, "-P", "-m", "spatialpgg.workflow.launch", *given.words])
