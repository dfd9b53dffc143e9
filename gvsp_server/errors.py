"""The error that the command line shows as one line, without a traceback."""


class UserError(Exception):
    """Something the user can put right. The message is one line: what was wrong, and what to do next."""
