"""The one reader of measurement tables: it finds the data, and each column's name and unit."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bearing.kernel import Array
from spindlesim import units
from spindlesim.measurements import uff
from spindlesim.measurements.cells import Cell, Row, decimal_mark, is_number, read_rows, to_number
from spindlesim.measurements.source import Source

ALIASES = {
    "time": ("t", "temps", "zeit"),
    "speed": ("spindle speed", "vitesse", "drehzahl", "rpm"),
    "force": ("load", "thrust", "axial force", "effort", "kraft"),
    "frequency": ("freq", "f", "fréquence", "frequenz"),
    "real": ("re", "real part"),
    "imag": ("im", "imaginary", "imaginary part"),
    "magnitude": ("mag", "amplitude", "abs"),
}
BLANKS = ("", "-", "nan", "na", "n/a", "#n/a", "null")


def _key(name: str) -> str:
    return " ".join(name.replace("_", " ").lower().split())


@dataclass(frozen=True)
class Measurements:
    """Columns of cells. A name or a unit that the file does not give is empty."""

    source: Source
    names: list[str]
    units: list[str]
    lines: Sequence[int]
    cells: Sequence[Sequence[Cell]]
    mark: str = "."

    def listing(self) -> str:
        return ", ".join(map(repr, self.names)) if any(self.names) else f"{len(self.names)} without a name"

    def find(self, name: str) -> int | None:
        """The column for this quantity. The option `NAME=COLUMN` gives its heading or number."""
        wanted = self.source.options.get(_key(name).replace(" ", "_"))
        if wanted and wanted.isdecimal() and 1 <= int(wanted) <= len(self.names):
            return int(wanted) - 1
        for choices in ([wanted],) if wanted else ([name], ALIASES.get(name, ())):
            found = [k for k, heading in enumerate(self.names) if _key(heading) in map(_key, choices)]
            if len(found) > 1:
                raise self.source.error(
                    f"columns {found[0] + 1} and {found[1] + 1} could both be {name}",
                    f"{name}={found[0] + 1}",
                )
            if found:
                return found[0]
        if wanted:
            raise self.source.error(f"it has no column {wanted!r}; its columns are {self.listing()}")
        return None

    def with_unit(self, si: str) -> list[int]:
        """The columns whose unit is of this kind."""
        return [k for k, unit in enumerate(self.units) if units.converts(unit, si)]

    def column(self, name: str, si: str, gaps: bool = False, index: int | None = None) -> Array:
        """A column in SI, found by `name` unless `index` gives it. With `gaps`, blanks become NaN."""
        index = self.find(name) if index is None else index
        if index is None:
            raise self.source.error(
                f"it has no column {name!r}; its columns are {self.listing()}", f"{name}=COLUMN"
            )
        if not (unit := self.unit(name, index)):
            example = units.KINDS.get(si, ("", si))[1]
            raise self.source.error(
                f"the unit of {name} is not given; write it as '{name} [{example}]'", f"{name}_unit={example}"
            )
        try:
            factor, _ = units.conversion(unit, si)
        except ValueError as error:
            raise self.source.error(
                f"column {self.names[index] or index + 1!r}: {error}", f"{name}_unit=UNIT"
            ) from None
        return factor * self.numbers(index, gaps)

    def unit(self, name: str, index: int) -> str:
        return self.source.options.get(f"{name.lower()}_unit") or self.units[index]

    def numbers(self, index: int, gaps: bool = False) -> Array:
        values = np.empty(len(self.lines))
        for k, cell in enumerate(self.cells[index]):
            try:
                blank = gaps and isinstance(cell, str) and cell.lower() in BLANKS
                values[k] = np.nan if blank else to_number(cell, self.mark)
                if not (blank or abs(values[k]) < 1e100):
                    raise ValueError(cell)
            except ValueError:
                found = f"holds {cell!r:.40}, which is not a number" if cell != "" else "is empty"
                raise self.source.error(
                    f"column {self.names[index] or index + 1!r} {found}", line=self.lines[k]
                ) from None
        return values

    def time(self) -> Array:
        """From zero, whatever the first row says."""
        index = self.find("time")
        if index is None and (len(timed := self.with_unit("s")) == 1 or not any(self.names)):
            index = timed[0] if timed else 0
        time = self.column("time", "s", index=index)
        if len(time) < 2 or (np.diff(time) <= 0).any():
            line = self.lines[int(np.argmax(np.diff(time, prepend=-np.inf) <= 0))]
            raise self.source.error("the times must rise from row to row, over two rows or more", line=line)
        return np.asarray(time - time[0])


def read_table(source: Source) -> Measurements:
    if uff.is_uff(source):
        names, labels, columns = zip(*uff.time_columns(source), strict=True)
        return Measurements(
            source, list(names), list(labels), range(1, len(columns[0]) + 1), [c.tolist() for c in columns]
        )
    rows = read_rows(source)
    first, anchor = _first_data_row(source, rows)
    header, body = rows[:first], rows[first:]
    repeats = [cells for _, cells in header[-2:]]
    body = [
        (line, cells)
        for line, cells in body
        if cells not in repeats and not str(cells[0]).startswith(("#", "%", "//"))
    ]
    while not any(map(is_number, body[-1][1])):  # a closing remark
        body.pop()
    head = body[0][1]
    if not header and (trailing := " ".join(str(cell) for cell in head[3:] if not is_number(cell)).split()):
        body[0] = (body[0][0], head[:3])  # CutPro labels its first row
        header = [(0, list(trailing[::2])), (0, list(trailing[1::2]))] if len(trailing) == 6 else []
    width = max(max(k for k, cell in enumerate(cells) if cell != "") for _, cells in body) + 1
    names, labels = _headings([[str(cell) for cell in cells] for _, cells in header], width, anchor)
    if any(names) and (named := max(k for k, name in enumerate(names) if name) + 1) < width:
        line = next((line for line, cells in body if any(map(is_number, cells[named:]))), None)
        if line:
            raise source.error(
                "this row has more numbers than there are headings; with decimal commas, put ; between columns",
                line=line,
            )
    columns = [[cells[k] if k < len(cells) else "" for _, cells in body] for k in range(len(names))]
    return Measurements(
        source, names, labels, [line for line, _ in body], columns, decimal_mark(source, body)
    )


def _first_data_row(source: Source, rows: list[Row]) -> tuple[int, int]:
    """Title rows can hold numbers too, but not in the column where the data's begin."""

    def first_number(cells: list[Cell]) -> int | None:
        found = [k for k, cell in enumerate(cells) if is_number(cell)]
        return found[0] if len(found) > 1 and not str(cells[0]).startswith("#") else None

    last = [k for _, cells in reversed(rows[-50:]) if (k := first_number(cells)) is not None]
    if not last:
        raise source.error("it has no rows with two numbers or more")
    anchor = min(Counter(last[:3]).items(), key=lambda entry: entry[0])[0]
    first = next(k for k, (_, cells) in enumerate(rows) if first_number(cells) == anchor)
    while first and len(above := rows[first - 1][1]) > anchor and is_number(above[anchor]) and first > 1:
        first -= 1  # a row whose other cells are blank
    return first, anchor


def _headings(header: list[list[str]], width: int, anchor: int) -> tuple[list[str], list[str]]:
    rows = [
        [cell.lstrip("#% ") for cell in (cells[1:] if cells[0] in ("#", "%") else cells)]
        for cells in header[-2:]
    ]
    filled = [[cell for cell in cells if cell] for cells in rows]
    if (
        not rows
        or len(filled[-1]) < 2 - (len(rows) > 1 and len(filled[0]) > 1)
        or any(map(is_number, rows[-1][anchor:]))
    ):
        return [""] * width, [""] * width
    bare = [re.sub(r"^[\[(](.*)[\])]$", r"\1", cell).strip() for cell in rows[-1]]
    is_units = (
        len(rows) > 1 and len(filled[0]) >= max(2, len(filled[1])) and not any(map(is_number, filled[0]))
    )
    is_units = is_units and 2 * sum(cell == "-" or units.is_unit(cell) for cell in bare) > len(filled[-1])
    bare = ["" if cell == "-" else cell for cell in bare]
    width = max(width, len(rows[0 if is_units else -1]))
    names, labels = (
        [*cells, *[""] * width][:width] for cells in ((rows[0], bare) if is_units else (rows[-1], []))
    )
    for k, name in enumerate(names):
        match = re.fullmatch(r"(.*?) *\[(.*)\]", name) or re.fullmatch(r"(.*?) *\((.*)\)", name)
        suffix = re.fullmatch(r"(.{2,}?)(?: in |_| / | )(\S+)", name)
        if match := match or (suffix if suffix and not labels[k] and units.is_unit(suffix[2]) else None):
            names[k], labels[k] = match[1], labels[k] or match[2].strip()
    return names, labels
