"""Names that several kinds of product need beside a game's parameters. Each kind lists its own in `Product.COLUMNS`.

The names that no game can have at all are in `spatialpgg.games.own.names`.
"""

from collections.abc import Iterable

from spatialpgg.model.game import Game

ADDED_TO_SETTINGS = ("study", "palette", "graph_files", "seeds_shown")  # of a table or figure job, beside the keys
PLOT_KEYWORDS = dict.fromkeys(("study", "name", "ax", "palette"), "a keyword of the functions in spatialpgg.plot")

# In a table of how each run ended. Its readers take the column `nature` for the sign that there were contests.
VERDICT_COLUMNS = ("run", "stage", "file", "seeds", "nature")
CONTEST_COLUMNS = ("winner", "doubt", "richer", "evidence")
ORDER_COLUMNS = ("variance", "error", "early", "late", "last")  # behind the order of a line, which every scan judges
CONTEST_MOMENTS = ("first", "early", "late", "last")


def of_columns(columns: Iterable[str], kind: str) -> dict[str, str]:
    """Return the names that clash with these columns. A table holds the error of NAME in the column NAME_error."""
    columns = list(columns)
    reserved = {}
    for column in columns:
        reserved[f"{column}_error"] = f"what the tables of {kind} would call the error of {column}"
        if column.endswith("_error"):
            reserved[column.removesuffix("_error")] = f"the quantity whose error the tables of {kind} hold as {column}"
    return reserved | dict.fromkeys(columns, f"a column of the tables of {kind}")


def scan_columns(game: Game) -> list[str]:
    """Return the columns that a scan adds to how each run ended."""
    columns = [*VERDICT_COLUMNS, *CONTEST_COLUMNS, *ORDER_COLUMNS]
    for strategy in game.strategies:
        columns += [f"share_{strategy}_{moment}" for moment in CONTEST_MOMENTS]
    return columns
