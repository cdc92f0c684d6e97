"""A table, as CSV and as Markdown. Users' text stays text in each."""

import csv
import io
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import pandas as pd


class Entry(NamedTuple):
    text: str
    value: Any = None  # the unrounded number, for CSV
    bold: bool = False
    detail: str = ""  # such as an SD, which goes below the text where room is short
    mark: str = ""  # a verdict

    def __str__(self) -> str:
        return " ".join(filter(None, (self.text, self.detail, self.mark)))


@dataclass(frozen=True)
class Table:
    name: str
    caption: str
    header: Sequence[str]
    rows: Sequence[Sequence[Entry]]
    labels: int = 1  # leading columns that name a row
    data: pd.DataFrame | None = None  # for CSV, where an entry of the table holds several numbers
    notes: str = ""  # what its marks mean
    totals: int = 0  # last rows that sum the others up
    is_prose: bool = False  # its entries are phrases, which a page may wrap


def inert(value: Any) -> Any:
    """A spreadsheet runs text that starts with one of these; a mark alone, or a number, is harmless."""
    is_formula = isinstance(value, str) and len(value) > 1 and value[0] in "=+-@\t\r"
    return f"'{value}" if is_formula else value


def frame_as_csv(frame: pd.DataFrame) -> str:
    texts = frame.select_dtypes(exclude=["number", "bool"]).columns
    safe = frame.assign(**{name: frame[name].astype(object).map(inert) for name in texts})
    return safe.rename(columns=inert).to_csv(index=False, lineterminator="\n")


def as_csv(table: Table) -> str:
    if table.data is not None:
        return frame_as_csv(table.data)
    stream = io.StringIO()
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(map(inert, table.header))
    for row in table.rows:
        writer.writerow(inert(str(e)) if e.value is None else "" if pd.isna(e.value) else e.value for e in row)
    return stream.getvalue()


def _markdown(text: str) -> str:
    text = text.replace("&", "&amp;").replace("<", "&lt;").replace("\n", " ")
    return re.sub(r"[\\`*|\[\]~$]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", text)


def as_markdown(table: Table) -> str:
    lines = [
        [_markdown(heading) for heading in table.header],
        ["---" if k < table.labels else "--:" for k in range(len(table.header))],
        *([f"**{_markdown(str(e))}**" if e.bold else _markdown(str(e)) for e in row] for row in table.rows),
    ]
    caption = _markdown(f"{table.caption} {table.notes}".strip())
    return f"{caption}\n\n" + "".join(f"| {' | '.join(line)} |\n" for line in lines)
