"""From a text file or a workbook to rows of cells, and from a cell to its number."""

import csv
import io
import re
import zipfile
from collections.abc import Iterable, Iterator

from spindlesim import files
from spindlesim.errors import InputError, choose
from spindlesim.measurements.source import MAX_SIZE, Source

Cell = str | float
Row = tuple[int, list[Cell]]  # its line, counted from 1

DELIMITERS = ("\t", ";", "|", " ", ",")  # in the order of preference: a comma may be a decimal one
MAX_COLUMNS = 2000

_NUMBER = re.compile(r"[+-]?(\d{1,3}([ '.,]\d{3})+|\d+)?([.,]\d+|\.)?(?<![+-])([eEdD][+-]?\d+)?")
_GROUPED = {mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}([{mark}]\d{{3}})+([^\d{mark}]\d+)?") for mark in ".,"}
_SIGNS = str.maketrans("\u2212\u2013\u00a0\u202f\u2009\u2019", "--   '")


def is_number(cell: Cell) -> bool:
    return not isinstance(cell, str) or (bool(_NUMBER.fullmatch(cell)) and cell.lstrip("+-.,")[:1].isdigit())


def read_rows(source: Source) -> list[Row]:
    """Empty rows are left out."""
    if source.data.startswith(b"\xd0\xcf\x11\xe0"):
        raise source.error("this is an old .xls workbook; save it as .xlsx or CSV")
    rows = _workbook(source) if source.data.startswith(b"PK\x03\x04") else _text(source)
    return [(line, cells) for line, cells in rows if any(cell != "" for cell in cells)]


def _text(source: Source) -> Iterator[Row]:
    lines = (
        files.decode(source.data, source.path, source.options.get("encoding")).translate(_SIGNS).split("\n")
    )
    sample = [line for line in lines[-300:] if line.strip()][-100:] or lines[:100]

    def score(delimiter: str) -> int:
        counts = (sum(map(is_number, cells)) for cells in _split(source, sample, delimiter))
        return sum(count for count in counts if count > 1)

    return enumerate(
        _split(source, lines, max(DELIMITERS, key=lambda d: score(d) * (0.5 if d == "," else 1))), 1
    )


def _split(source: Source, lines: Iterable[str], delimiter: str) -> Iterator[list[Cell]]:
    for line in lines:
        if delimiter == " ":  # a unit in brackets stays with its name
            cells = (
                re.findall(r'"[^"]*"|\S+(?: +[\[(][^\])]{1,40}[\])])?', line)
                if "[" in line or "(" in line or '"' in line
                else line.split()
            )
            cells = (
                line.split()
                if all(cell[0] in "[(" for cell in cells)
                else [cell.strip('"') for cell in cells]
            )
        elif '"' in line:
            try:
                cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
            except csv.Error as error:
                raise source.error(str(error)) from None
        else:
            cells = line.split(delimiter)
        if len(cells) > MAX_COLUMNS:
            raise source.error(f"a row has more than the limit of {MAX_COLUMNS} columns")
        yield [cell.strip() for cell in cells]


def _workbook(source: Source) -> list[Row]:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > 4 * MAX_SIZE:
                raise source.error(f"it unpacks to more than the limit of {4 * MAX_SIZE >> 20} MiB")
        book = openpyxl.load_workbook(io.BytesIO(source.data), read_only=True, data_only=True)
        sheets = {}
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # some writers state them wrongly
            sheets[sheet.title] = [
                (k, [_from_sheet(v) for v in row[:MAX_COLUMNS]]) for k, row in enumerate(sheet.values, 1)
            ]
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever its parsers raise
        raise source.error(f"this is not an xlsx workbook ({error})") from None
    if name := source.options.get("sheet"):
        return sheets[choose("sheet", name, sheets)]
    filled = [
        title for title, rows in sheets.items() if any(sum(map(is_number, cells)) > 1 for _, cells in rows)
    ]
    if len(filled) > 1:
        raise source.error(f"several sheets hold numbers: {', '.join(filled)}", f"sheet={filled[0]}")
    return sheets[filled[0]] if filled else []


def _from_sheet(value: object) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return "" if value is None else str(value).translate(_SIGNS).strip()


def decimal_mark(source: Source, rows: Iterable[Row]) -> str:
    """A point or a comma, as the numbers themselves show. "1,234" alone does not show it."""
    if given := source.options.get("decimal"):
        return {"point": ".", "comma": ","}[choose("decimal mark", given, ("point", "comma"))]
    rows = list(rows)
    commas = [
        (line, c) for line, cells in rows for c in cells if isinstance(c, str) and "," in c and is_number(c)
    ]
    if not commas:
        return "."
    if not all(_GROUPED[","].fullmatch(cell) for _, cell in commas):
        return ","
    points = (c for _, cells in rows for c in cells if isinstance(c, str) and "." in c and is_number(c))
    if any(cell.count(",") > 1 for _, cell in commas) or any(not _GROUPED["."].fullmatch(c) for c in points):
        return "."
    line, cell = commas[0]
    raise source.error(
        f"the comma in {cell!r} may be a decimal one, or may mark thousands", "decimal=comma", line
    )


def to_number(cell: Cell, mark: str) -> float:
    """Raises ValueError for a cell that is no number with this decimal mark."""
    if not isinstance(cell, str):
        return cell
    other = "," if mark == "." else "."
    if not is_number(cell) or (other in cell and not _GROUPED[other].fullmatch(cell)):
        raise ValueError(cell)
    return float(cell.translate({ord(other): None, 32: None, 39: None, ord(mark): ".", 68: "e", 100: "e"}))
