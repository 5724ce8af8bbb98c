"""A sweep's record of finished cases, from which it resumes."""

import contextlib
import json
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

from spindlesim import files
from spindlesim.errors import InputError
from spindlesim.measurements.source import split_options
from spindlesim.modelfile.duty_tables import Tabled
from spindlesim.modelfile.model import Model
from spindlesim.output.sweep_result import Outcome

JOURNAL = "sweep.journal"


def file_stamps(model: Model, options: Mapping[str, Any]) -> list[tuple[int, int]]:
    """Of the files that a case may read, so that a changed one is not resumed from."""
    names = [
        load.file for s in model._spec.scenarios.values() for load in s.loads if isinstance(load, Tabled)
    ]
    names += [name for cut in model._spec.cuts.values() for name in (cut.frf_y, cut.frf_z) if name]
    used = [*(model._folder / split_options(name)[0] for name in names), Path(options.get("fmu") or "")]
    return [(path.stat().st_size, path.stat().st_mtime_ns) for path in used if path.is_file()]


@contextlib.contextmanager
def open_journal(
    folder: files.PathLike | None,
) -> Iterator[tuple[dict[str, Outcome], Callable[[str, Outcome], None]]]:
    """The outcomes so far, and a way to add one. Each is a line of JSON; a torn line is passed over."""
    outcomes: dict[str, Outcome] = {}
    if folder is None:
        yield outcomes, outcomes.__setitem__
        return
    path = Path(folder, JOURNAL)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        file = path.open("a+", encoding="utf-8", errors="replace")
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None
    with file:
        file.seek(0)
        for line in file:
            with contextlib.suppress(ValueError, TypeError):
                outcomes.update([json.loads(line)])

        def record(key: str, outcome: Outcome) -> None:
            outcomes[key] = outcome
            print(f"\n{json.dumps([key, outcome])}", end="", file=file, flush=True)

        yield outcomes, record
