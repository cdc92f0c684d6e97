"""The sheets of Excel's and LibreOffice's workbooks."""

import re
import unicodedata
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

from algorithms.errors import SettingError
from orchestrator.readers.grid import Grid
from orchestrator.readers.reading import MOST_BYTES, MOST_CELLS, Remarks, check_size

ENDINGS = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
_LAST_FILLED = re.compile(rb'<c r="[A-Z]+(\d+)"[^>/]*>')
_FAR_RIGHT = re.compile(rb'<c r="([A-Z]{2,3})\d+"[^>/]*>')


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters)))


def _check_size(path: Path) -> None:
    """A sheet is loaded as a full rectangle, so one stray cell far away can fill the memory."""
    check_size(path, path.stat().st_size, MOST_BYTES, "bytes")
    if not zipfile.is_zipfile(path):
        return
    with zipfile.ZipFile(path) as archive:
        check_size(path, sum(member.file_size for member in archive.infolist()), MOST_BYTES, "bytes when unpacked")
        for name in archive.namelist():
            if name.startswith("xl/worksheets/") and name.endswith(".xml"):
                content = archive.read(name)
                columns = max(map(_column_number, set(_FAR_RIGHT.findall(content))), default=0)
                last = _LAST_FILLED.search(content, content.rfind(b"<c ", 0, content.rfind(b"</c>")))
                check_size(path, columns * int(last[1]) if last else 0, MOST_CELLS, "cells up to its last filled one")


def _text(cell: Any) -> str:
    if isinstance(cell, str):
        return cell if cell.isascii() else unicodedata.normalize("NFC", cell).replace("\u00a0", " ")
    return repr(cell).removesuffix(".0") if isinstance(cell, float) else str(cell)


def sheets_of(path: Path, remarks: Remarks) -> Iterator[tuple[str, Grid]]:
    """Those that are shown and hold anything, with their names."""
    try:
        _check_size(path)
        # Given a path, the library would trust its ending.
        with path.open("rb") as file, CalamineWorkbook.from_filelike(file) as book:
            for about in book.sheets_metadata:
                if about.visible != SheetVisibleEnum.Visible:
                    remarks.warn(f"The sheet {about.name} of {path.name} is hidden, and was left out.")
                    continue
                sheet = book.get_sheet_by_name(about.name)
                rows = enumerate(sheet.iter_rows() if sheet.height else (), 1)
                records = ((line, list(map(_text, row))) for line, row in rows)
                place = f"{path}, sheet {about.name}" if len(book.sheet_names) > 1 else str(path)
                if len(grid := Grid.of(place, "", records)):
                    yield about.name, grid
    except (CalamineError, OSError, zipfile.BadZipFile) as error:
        raise SettingError(f"Cannot read the workbook {path}: {error}.") from None
