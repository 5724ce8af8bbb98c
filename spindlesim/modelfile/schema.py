"""The whole model file, and pydantic's findings in plain words."""

import typing
from collections.abc import Iterator, Mapping
from typing import Annotated, Any, Literal

from pydantic import ValidationError

from spindlesim.errors import unknown
from spindlesim.modelfile import bearing_tables, duty_tables, rotor_tables
from spindlesim.modelfile import fields as f
from spindlesim.modelfile.fields import Table, about, measured

FORMAT = 1

Acceleration = Annotated[float, measured("m/s^2", -1e4, 1e4)]


class Spec(Table):
    """A spindlesim model file."""

    format: Literal[1] = about("Version of the file format", FORMAT)
    name: f.Text = about("Title of reports and FMUs", "Spindle")
    rated_speed: Annotated[float, measured("rad/s", 1e-2, f.MAX_SPEED)] | None = about(
        "Speed at which the `centrifugal_*` values hold, and the studies' default", None
    )
    gravity: tuple[Acceleration, Acceleration, Acceleration] = about("Along x, y and z", ["0 m/s^2"] * 3)
    reference_temperature: f.Temperature = about("Temperature of the rest state", "20 degC")
    shaft_modes: f.Count = about("Bending modes kept in each plane; 0 makes the shaft rigid", 8, ge=0, le=100)
    tool: str | None = about("Name of the tool that is mounted", None)
    materials: dict[f.Label, bearing_tables.Material] = about("Besides steel and silicon-nitride", {})
    bearing_types: dict[f.Label, bearing_tables.BearingType] = about(
        "Bearing geometries", {}, max_length=1000
    )
    shaft: list[rotor_tables.Section] = about(
        "Sections, from the nose rearwards", [], max_length=f.MAX_SECTIONS
    )
    damping: rotor_tables.Damping = about("Damping of the shaft itself", {})
    disks: list[rotor_tables.Disk] = about("Rigid masses on the shaft", [], max_length=f.MAX_SECTIONS)
    supports: list[rotor_tables.Support] = about("Linear radial supports", [], max_length=f.MAX_PARTS)
    bearings: list[rotor_tables.Bearing] = about("Rolling bearings", [], max_length=f.MAX_PARTS)
    sliders: dict[f.Name, rotor_tables.Slider] = about("Preload devices", {}, max_length=f.MAX_PARTS)
    probes: dict[f.Name, rotor_tables.Probe] = about(
        "Points for loads and motion; `nose` always exists, and `tip` with a tool", {}, max_length=f.MAX_PARTS
    )
    tools: dict[f.Label, rotor_tables.Tool] = about("Tools with their holders", {})
    scenarios: dict[f.Label, duty_tables.Scenario] = about("Transients; the first is the default", {})
    cuts: dict[f.Label, duty_tables.Cut] = about("Milling operations; the first is the default", {})
    fit: dict[str, tuple[str | f.Number, str | f.Number]] = about(
        "Paths of the values to identify, with their bounds", {}, max_length=100
    )


LOADS: dict[str, type[Table]] = {
    typing.get_args(table.model_fields["kind"].annotation)[0]: table
    for table in typing.get_args(duty_tables.Load)
}


def tables_in(annotation: object) -> Iterator[type[Table]]:
    """The tables that a key of this type can hold."""
    if isinstance(annotation, type) and not typing.get_args(annotation) and issubclass(annotation, Table):
        yield annotation
    for argument in typing.get_args(annotation):
        yield from tables_in(argument)


def problems(error: ValidationError, data: Mapping[str, Any]) -> list[str]:
    """One line for each finding. A misspelt key is not reported as missing too."""
    lines: dict[str, str] = {}
    suggested = set()
    for finding in error.errors():
        place, table = _locate(finding["loc"], data)
        kind, context, key = finding["type"], finding.get("ctx", {}), str(finding["loc"][-1])
        if kind == "extra_forbidden":
            words = unknown("key", key, table.model_fields)
            suggested.add(place.removesuffix(key) + words.split("'")[-2])
        elif kind == "union_tag_invalid":
            place, words = f"{place}.kind", unknown("kind of load", context["tag"], LOADS)
        elif kind == "union_tag_not_found":
            place, words = f"{place}.kind", f"missing; expected one of: {', '.join(LOADS)}"
        elif finding["loc"][0] == "fit" and isinstance(finding["input"], dict):
            words = 'write a path in quotes, as "sliders.rear.preload" = ["150 N", "1100 N"]'
        elif kind == "missing":
            words = "missing"
        elif kind == "value_error":
            words = str(context["error"])
        elif kind == "too_long":
            words = f"{context['actual_length'] or 'too many'} entries; the limit is {context['max_length']}"
        else:
            wanted = _EXPECTED.get(kind) or finding["msg"].removeprefix("Input should be ")
            given = finding["input"]
            words = f"expected {wanted}" + ("" if isinstance(given, dict | list) else f", not {given!r:.60}")
        lines.setdefault(place, words)
    return [
        f"{place}: {words}"
        for place, words in lines.items()
        if not (words == "missing" and place in suggested)
    ]


_EXPECTED = {
    "float_type": "a plain number, without quotes and with a decimal point",
    "int_type": "a whole number, without quotes",
    "string_type": "text in quotes",
    "list_type": "a list, or tables with double brackets [[ ]]",
    "tuple_type": "a list",
    "dict_type": "tables with a name, as in [table.NAME]",
    "model_type": "a table",
    "too_short": "more entries",
}


def _locate(location: tuple[int | str, ...], data: Any) -> tuple[str, type[Table]]:
    """The path of a finding as a user would write it, and the table that holds its last key."""
    table: type[Table] = Spec
    place, holder, is_entry = "", table, False
    for depth, part in enumerate(location):
        if part in ("[key]", "", "[]") or (location[0] == "fit" and depth > 2):
            continue
        if depth == 4 and location[2] == "loads":
            table = LOADS[str(part)]
            continue
        inside = isinstance(data, dict) or (
            isinstance(data, list) and isinstance(part, int) and part < len(data)
        )
        data = (data.get(part) if isinstance(data, dict) else data[part]) if inside else None
        name = data.get("name") if place == "bearings" and isinstance(data, dict) else None
        if isinstance(part, int):
            place += f".{name}" if isinstance(name, str) and name.isidentifier() else f"[{part}]"
            continue
        place, holder = f"{place}.{part}".lstrip("."), table
        if field := (None if is_entry else table.model_fields.get(part)):
            table = next(tables_in(field.annotation), table)
        is_entry = bool(field and typing.get_origin(field.annotation) is dict)
    return place, holder


def json_schema() -> dict[str, Any]:
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        **Spec.model_json_schema(),
        "title": "spindlesim model",
    }
