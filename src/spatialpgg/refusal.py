"""The one kind of error that is the user's to mend. The command line prints it without a traceback."""


class Refusal(ValueError):
    """Bad input, or a file that cannot be used. The message names the cause."""
