"""A table, and its four forms. Users' text stays text in each."""

import csv
import io
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import pandas as pd

_LATEX = {
    **{character: f"\\{character}" for character in "&%$#_{}"},
    **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "[": "{[}", "]": "{]}"},
    **{"<": "$<$", ">": "$>$", "|": "$|$", "*": "{*}", '"': "''", "`": "'", "\n": " ", "ß": r"\ss{}", "ø": r"\o{}"},
    **{"†": r"$^\dagger$", "‡": r"$^\ddagger$", "±": r"$\pm$", "×": r"$\times$", "–": "--", "²": "$^2$", "ł": r"\l{}"},
}
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308\u030a\u030c\u0327", "`'^~\"rvc", strict=True))
_GREEK = dict(zip("αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ", (  # noqa: SIM905
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon phi chi psi "
    "omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega"
).split(), strict=True))  # fmt: skip
_LATEX_ROWS, _LATEX_WIDTH, _LATEX_WRAP = 44, 92, 32  # in \scriptsize: rows and letters of a page; of a column
# \@nodocument is \relax once a document has begun, so each file works through \input and also on its own.
_LATEX_OPENING = r"""% Needs \usepackage{booktabs}. Use it through \input, or compile it alone.
\expandafter\ifx\csname @nodocument\endcsname\relax\def\hivebenchend{}\else
\documentclass{article}\usepackage{booktabs}\usepackage[margin=15mm]{geometry}
\def\hivebenchend{\end{document}}\csname begin\endcsname{document}\fi
"""


class Entry(NamedTuple):
    text: str
    value: Any = None  # the unrounded number, for CSV
    bold: bool = False


@dataclass(frozen=True)
class Table:
    name: str
    caption: str
    header: Sequence[str]
    rows: Sequence[Sequence[Entry]]
    labels: int = 1  # leading columns that name a row
    data: pd.DataFrame | None = None  # for CSV, where an entry of the table holds several numbers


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
        writer.writerow(inert(e.text) if e.value is None else "" if pd.isna(e.value) else e.value for e in row)
    return stream.getvalue()


def _markdown(text: str) -> str:
    text = text.replace("&", "&amp;").replace("<", "&lt;").replace("\n", " ")
    return re.sub(r"[\\`*|\[\]~$]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", text)


def as_markdown(table: Table) -> str:
    lines = [
        [_markdown(heading) for heading in table.header],
        ["---" if k < table.labels else "--:" for k in range(len(table.header))],
        *([f"**{_markdown(e.text)}**" if e.bold else _markdown(e.text) for e in row] for row in table.rows),
    ]
    return f"{_markdown(table.caption)}\n\n" + "".join(f"| {' | '.join(line)} |\n" for line in lines)


def _latex_character(character: str) -> str:
    if character in _LATEX:
        return _LATEX[character]
    if character.isascii() and character.isprintable():
        return character
    if character in _GREEK:
        return f"$\\{_GREEK[character]}$"
    letter, *accents = list(unicodedata.normalize("NFD", character))
    if letter.isascii() and letter.isalpha() and len(accents) == 1 and accents[0] in _ACCENTS:
        return f"\\{_ACCENTS[accents[0]]}{{{letter}}}"
    return f"(U+{ord(character):04X})"  # plain pdfLaTeX has no glyph for it


def latex(text: str) -> str:
    return "".join(map(_latex_character, text))


def _column_sets(table: Table, lengths: list[int]) -> list[list[int]]:
    """The columns in sets that fit across a page, each with the labels."""
    widths = [2 + min(length, _LATEX_WRAP) for length in lengths]
    count = table.labels
    while count > 1 and sum(widths[:count]) > 0.75 * _LATEX_WIDTH:
        count -= 1
    labels = list(range(count))
    sets = [labels.copy()]
    for k in range(count, len(widths)):
        if len(sets[-1]) > count and sum(widths[j] for j in [*sets[-1], k]) > _LATEX_WIDTH:
            sets.append(labels.copy())
        sets[-1].append(k)
    return sets


def as_latex(table: Table) -> str:
    pieces: list[str] = []
    lengths = [max([len(h), *(len(row[k].text) for row in table.rows)]) for k, h in enumerate(table.header)]
    kinds = ["p{16em}" if n > _LATEX_WRAP else "l" if k < table.labels else "r" for k, n in enumerate(lengths)]
    for columns in _column_sets(table, lengths):
        for start in range(0, len(table.rows), _LATEX_ROWS):
            body = [
                " & ".join(rf"\textbf{{{latex(row[k].text)}}}" if row[k].bold else latex(row[k].text) for k in columns)
                + r" \\"
                for row in table.rows[start : start + _LATEX_ROWS]
            ]
            caption = table.caption.partition(". ")[0] + " (continued)." if pieces else table.caption
            lines = [
                r"\begin{table}[htbp]\centering\scriptsize\setlength{\tabcolsep}{3pt}",
                rf"\caption{{{latex(caption)}}}",
                rf"\smallskip\begin{{tabular}}{{{''.join(kinds[k] for k in columns)}}}",
                r"\toprule",
                " & ".join(latex(table.header[k]) for k in columns) + r" \\",
                r"\midrule",
                *body,
                r"\bottomrule",
                r"\end{tabular}",
                r"\end{table}" + (r"\clearpage" if len(pieces) % 10 == 9 else ""),  # LaTeX queues few floats
            ]
            pieces.append("\n".join(lines) + "\n")
    return _LATEX_OPENING + "".join(pieces) + "\\hivebenchend\n"
