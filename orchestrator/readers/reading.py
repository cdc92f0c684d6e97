"""What the user says of results files, and what the readers have to say back."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from algorithms.errors import SettingError, unknown

MOST_BYTES, MOST_RUNS, MOST_CELLS, MOST_FILES = 300 * 10**6, 3 * 10**6, 40 * 10**6, 20_000
ACROSS = ("methods", "functions", "runs", "iterations")
_CHOICES = {"decimal": ("comma", "point"), "across": ACROSS, "numbering": ("program", "report")}


class NotResults(SettingError):
    """No layout fits. Among other files, such a one is left out; any other fault stops the report."""


@dataclass(frozen=True)
class Reading:
    encoding: str | None = None
    decimal: str | None = None
    maximise: bool = False
    columns: Mapping[str, str] = field(default_factory=dict)  # role: heading
    metric: str | None = None
    target: float | None = None  # NaN for none at all
    across: str | None = None  # what the columns of numbers stand for
    files: str | None = None  # a pattern of their names
    suite: str | None = None
    numbering: str | None = None  # of CEC 2017
    runs: int | None = None  # behind each mean
    ok: tuple[str, ...] = ()  # words of the status column
    failed: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        for name, options in _CHOICES.items():
            if getattr(self, name) not in (None, *options):
                raise unknown(name, getattr(self, name), options)
        if self.runs is not None and not (self.runs >= 1 and float(self.runs).is_integer()):
            raise SettingError(f"runs must be a whole number from 1; got {self.runs!r}.")


@dataclass
class Remarks:
    account: list[str] = field(default_factory=list)  # how the input was read
    warnings: list[str] = field(default_factory=list)

    def say(self, line: str) -> None:
        if line not in self.account:
            self.account.append(line)

    def warn(self, line: str) -> None:
        if line not in self.warnings:
            self.warnings.append(line)


def check_size(place: object, size: int, most: int, unit: str) -> None:
    if size > most:
        raise SettingError(f"{place} is too large: it has over {most:,} {unit}. Report on a part of it.")
