"""Errors in what the user asked for."""

import difflib
from collections.abc import Iterable


class SettingError(ValueError):
    """A name or value that the user gave cannot be used. The message says why."""


def unknown(kind: str, name: object, known: Iterable[str]) -> SettingError:
    """The error for a name that does not exist, with the nearest names that do."""
    names = {option.lower(): option for option in known}
    close = [names[match] for match in difflib.get_close_matches(str(name).lower(), names, n=3)]
    hint = f"Did you mean {' or '.join(close)}?" if close else f"Choose from: {', '.join(names.values()) or 'none'}."
    return SettingError(f"Unknown {kind} {name!r}. {hint}")
