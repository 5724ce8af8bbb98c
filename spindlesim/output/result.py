"""What every study returns."""

import io
import math
from pathlib import Path
from typing import Any

import numpy as np

from spindlesim import files
from spindlesim.output import report
from spindlesim.output.figures import Figure
from spindlesim.output.table import Table

MOST_PRINTED_ROWS = 130


class Result:
    """A study's outcome. Its attributes are NumPy arrays in SI; `print` shows it as tables."""

    title: str
    warnings: list[str]

    def to_json(self) -> dict[str, Any]:
        """What the command prints with --json. An infinite value becomes None."""
        return dict(plain(self._json()))

    def plot(self) -> list[Any]:
        """Plotly figures, the main one first: `result.plot()[0].show()`."""
        from plotly.graph_objects import Figure

        return [Figure(figure.as_dict()).update_layout(template="none") for figure in self._figures()]

    def save(self, folder: files.PathLike) -> list[Path]:
        """Write the tables as CSV, and report.html."""
        tables = self._tables()
        page = report.page(self.title, self._notes(), self.warnings, self._figures(), tables)
        written = [files.write(Path(folder, f"{table.name}.csv"), table.csv()) for table in tables]
        return [*written, files.write(Path(folder, "report.html"), page)]

    def __repr__(self) -> str:
        return f"<spindlesim.Result {self.title!r}>"

    def __str__(self) -> str:
        from rich import box
        from rich.console import Console
        from rich.table import Table as Grid

        text = io.StringIO()
        console = Console(
            file=text,
            width=400,
            markup=False,
            emoji=False,
            highlight=False,
            color_system=None,
            force_jupyter=False,
        )
        console.print(self.title, *self._notes(), sep="\n")
        for table in (table for table in self._tables() if table.printed and len(table)):
            grid = Grid(
                box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1), collapse_padding=True
            )
            for column in table.columns:
                heading = column.name.replace("_", "\n").replace(" ", "\n") + f"\n[{column.unit}]" * bool(
                    column.unit
                )
                grid.add_column(heading, justify="left" if isinstance(column.values[0], str) else "right")
            for row in zip(*(column.shown(MOST_PRINTED_ROWS) for column in table.columns), strict=True):
                grid.add_row(*row)
            console.print(f"\n{table.title}", grid, sep="\n")
            if len(table) > MOST_PRINTED_ROWS:
                console.print(f"and {len(table) - MOST_PRINTED_ROWS} more rows")
        return "\n".join(line.rstrip() for line in text.getvalue().splitlines())

    def _tables(self) -> list[Table]:
        """The first is the one that a sweep gathers."""
        raise NotImplementedError

    def _figures(self) -> list[Figure]:
        raise NotImplementedError

    def _json(self) -> dict[str, Any]:
        raise NotImplementedError

    def _notes(self) -> list[str]:
        """The findings, a sentence each."""
        return []


def plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: plain(entry) for key, entry in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist())
    if isinstance(value, list | tuple):
        return [plain(entry) for entry in value]
    if isinstance(value, float):
        return float(value) + 0.0 if math.isfinite(value) else None
    return str(value) if isinstance(value, Path) else value
