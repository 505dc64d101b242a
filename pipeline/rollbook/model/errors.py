"""Failures that a user can mend. The command line prints them without a traceback."""


class RollbookError(Exception):
    """A failure whose message gives the file, the place, the cause and the way out."""


class UnreadableFile(RollbookError):
    """A file from which no text can be taken: a scan, a locked or cut-off PDF, a binary file."""
