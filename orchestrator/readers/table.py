"""A table with headings, on its way to a row for each run. Each layout's reader reshapes it."""

from dataclasses import dataclass, field

import pandas as pd

from algorithms.errors import SettingError
from orchestrator.phrases import listed
from orchestrator.readers.numbers import Numbers
from orchestrator.readers.reading import NotResults

# Columns that no file has: a row's line and number of fields, and numbers that stood under other headings.
LINE, FIELDS, CELL = "\0line", "\0fields", "a cell"


@dataclass
class Table:
    place: str
    cells: pd.DataFrame  # text
    delimiter: str
    header_line: int | None  # None if it has no headings
    title: str = ""  # what stands above them
    roles: dict[str, str] = field(default_factory=dict)  # role: heading
    layout: list[str] = field(default_factory=list)  # in words
    made: set[str] = field(default_factory=lambda: {CELL})  # headings that the file does not have
    ignored: list[str] = field(default_factory=list)
    found: list[str] = field(default_factory=list)  # the file's own headings

    def __post_init__(self) -> None:
        self.found = self.headings

    @property
    def headings(self) -> list[str]:
        return [heading for heading in self.cells if heading not in (LINE, FIELDS)]

    @property
    def spare(self) -> list[str]:
        """The headings without a role."""
        taken = set(self.roles.values())
        return [heading for heading in self.headings if heading not in taken]

    def has(self, *roles: str) -> bool:
        """Whether it has any of them."""
        return any(role in self.roles for role in roles)

    def __getitem__(self, role: str) -> pd.Series:
        return self.cells[self.roles[role]]

    def headings_of(self, *roles: str) -> list[str]:
        return [self.roles[role] for role in roles if role in self.roles]

    def put(self, role: str, cells: pd.Series | str) -> None:
        """A column that the layout or the file's name implies."""
        heading = f"the {role}"
        self.cells[heading], self.roles[role] = cells, heading
        self.made.add(heading)

    def keep(self, rows: pd.Series) -> None:
        self.cells = self.cells[rows].reset_index(drop=True)

    def fault(self, row: int, cause: str) -> SettingError:
        return SettingError(f"{self.place}, {self._where(row)}: {cause}")

    def _where(self, row: int) -> str:
        return f"line {self.cells[LINE].iloc[row]}"

    def refusal(self, cause: str, way_out: str) -> NotResults:
        if self.header_line is None:
            return NotResults(f"{self.place} has no headings, and {cause}. {way_out}")
        found = listed(filter(None, self.found), 20)
        return NotResults(f"{self.place}, line {self.header_line}: {cause}. The headings are {found}. {way_out}")

    def numbers(self, reals: list[str], counts: list[str], decimal: str | None) -> Numbers:
        columns = {heading: self.cells[heading] for heading in (*reals, *counts)}
        return Numbers(columns, self.delimiter, self.fault, self._where).find_decimal_mark(counts, decimal)
