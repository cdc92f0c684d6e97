"""Errors that end a command through no fault in what the user typed."""


class RunError(RuntimeError):
    """The message says what happened and what to do; no traceback is shown."""
