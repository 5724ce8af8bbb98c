"""Frequency responses in files, read as compliance."""

import re
from dataclasses import dataclass, replace

import numpy as np

from bearing.kernel import Array
from rotor.shaft import Complex
from spindlesim import units
from spindlesim.errors import choose
from spindlesim.measurements import uff
from spindlesim.measurements.source import Source
from spindlesim.measurements.tables import Measurements, read_table

MOTIONS = ("m", "m/s", "m/s^2")  # by how often they are differentiated
COMPONENTS = {"yy": (0, 0), "zy": (1, 0), "yz": (0, 1), "zz": (1, 1)}  # the response's axis, then the force's


@dataclass(frozen=True)
class Response:
    frequency: Array
    compliance: Complex
    speed: float | None = None
    component: str = "yy"


def read_response(source: Source) -> Response:
    found = read_responses(source)
    if len(found) > 1:
        raise source.error(
            f"it holds FRFs at {len(found)} speeds",
            f"speed={units.rpm(found[-1].speed or 0).replace(' ', '')}",
        )
    return found[0]


def read_responses(source: Source) -> list[Response]:
    """One for each speed in the file, or the one at the speed that the option names."""
    component = choose("component", source.options.get("component", "yy"), COMPONENTS)
    found = _from_uff(source, component) if uff.is_uff(source) else _from_table(read_table(source), component)
    if (speed := source.quantity("speed", "rad/s")) is not None:
        found = [
            replace(r, speed=speed) for r in found if r.speed is None or abs(r.speed - speed) < units.RPM
        ]
    if not found:
        raise source.error(f"it holds no FRF at {units.rpm(speed or 0)}")
    return [_in_band(source, response) for response in found]


def motion_unit(unit: str, per: str = "") -> tuple[float, int]:
    """The factor to SI, and 0, 1 or 2 for a displacement, a velocity or an acceleration."""
    unit = re.sub(r"^\(?g\)?(?=/|$)", "standard_gravity", unit.strip())
    for order, motion in enumerate(MOTIONS):
        if units.converts(unit, motion + per):
            return units.conversion(unit, motion + per)[0], order
    raise ValueError(f"{unit!r} is not a displacement, velocity or acceleration{' per force' * bool(per)}")


def _compliance(source: Source, frequency: Array, values: Complex, unit: str) -> tuple[Array, Complex]:
    try:
        factor, order = motion_unit(unit, "/N")
    except ValueError as error:
        raise source.error(str(error), "unit=m/N") from None
    frequency, values = frequency[frequency > 0], values[frequency > 0]
    return frequency, values * factor / (2j * np.pi * frequency) ** order


def is_response(table: Measurements) -> bool:
    return table.find("frequency") is not None or (not any(table.names) and len(table.names) == 3)


def _from_table(table: Measurements, component: str) -> list[Response]:
    source, given = table.source, table.source.options.get("unit")
    if not any(table.names) and len(table.names) == 3:
        if not given:
            source.warn(
                "it has no headings, so it is read as Hz, and the real and imaginary part in m/N", "unit=m/N"
            )
        table = replace(table, names=["frequency", "real", "imag"], units=["Hz", "m/N", "m/N"])
    frequency = table.column("frequency", "Hz")
    real, imag = (table.find(f"{component}.{part}") or table.find(part) for part in ("real", "imag"))
    if real is not None and imag is not None:
        index, values = real, table.numbers(real) + 1j * table.numbers(imag)
        if not given and table.units[imag] not in ("", table.units[real]):
            raise source.error("its real and imaginary parts have different units")
    elif (magnitude := table.find("magnitude")) is not None:
        index, values = magnitude, table.numbers(magnitude) * np.exp(1j * table.column("phase", "rad"))
    else:
        raise source.error(
            f"its columns are {table.listing()}; expected real and imag, or magnitude and phase",
            "real=2,imag=3",
        )
    if not (unit := given or table.units[index]):
        raise source.error("the FRF's unit is not given", "unit=m/N")
    speeds = table.with_unit("rad/s") and [k for k, name in enumerate(table.names) if name.lower() == "speed"]
    if not speeds:
        return [Response(*_compliance(source, frequency, values, unit), None, component)]
    speed = table.column("speed", "rad/s", index=speeds[0])
    return [
        Response(*_compliance(source, frequency[speed == v], values[speed == v], unit), float(v), component)
        for v in np.unique(speed)
    ]


def _from_uff(source: Source, component: str) -> list[Response]:
    found = uff.records(source, uff.FRF_RECORD)
    ours = [re.fullmatch(r"(\w\w) at (-?[\d.]+) rpm", record["id1"].strip()) for record in found]
    chosen: list[tuple[uff.Record, float | None]] = [
        (r, float(m[2]) * units.RPM) for r, m in zip(found, ours, strict=True) if m and m[1] == component
    ]
    if (number := source.options.get("record")) or not chosen:
        if not (number.isdecimal() and 1 <= int(number) <= len(found)) and (number or len(found) > 1):
            listing = ", ".join(f"{k} {record['id1'].strip()!r}" for k, record in enumerate(found[:20], 1))
            raise source.error(f"it holds {len(found)} FRFs: {listing}", "record=1")
        chosen = [(found[int(number or 1) - 1], None)]
    responses = []
    for record, speed in chosen:
        hertz = uff.label(record, "abscissa")
        frequency = record["x"] * (units.conversion(hertz, "Hz")[0] if units.converts(hertz, "Hz") else 1.0)
        unit = source.options.get("unit") or _uff_unit(source, record)
        responses.append(
            Response(*_compliance(source, frequency, record["data"] + 0j, unit), speed, component)
        )
    return responses


def _uff_unit(source: Source, record: uff.Record) -> str:
    above, below = uff.label(record, "ordinate"), uff.label(record, "orddenom")
    for unit in (above, f"{above}/{below or 'N'}") if below or record["is_si"] else (above,):
        try:
            motion_unit(unit, "/N")
        except ValueError:
            continue
        return unit
    kind = uff.KINDS.get(record["ordinate_spec_data_type"])
    if above or kind not in MOTIONS or not record["is_si"]:
        raise source.error(
            f"its unit, {above or 'none'!r} over {below or 'none'!r}, is not understood", "unit=m/s^2/N"
        )
    source.warn(f"it names no unit, so its data type is taken in SI: {kind}/N", "unit=g/N")
    return f"{kind}/N"


def _in_band(source: Source, response: Response) -> Response:
    frequency, size = response.frequency, np.abs(response.compliance)
    if len(frequency) < 3 or (np.diff(frequency) <= 0).any() or not size.any():
        raise source.error("an FRF needs three or more rising frequencies, and values other than zero")
    if band := source.options.get("band"):
        low, high = units.quantities(f"{source.path}@band", f"{band}:2", "Hz")
        kept = (frequency >= low) & (frequency <= high)
        if kept.sum() < 3:
            raise source.error(f"fewer than three of its frequencies lie in the band {band}")
    else:  # integrating an accelerometer's noise twice gives a huge false compliance near 0 Hz
        usual = np.median(size[len(size) // 20 : len(size) // 4 + 1])
        false = len(size) > 50 and frequency[0] < frequency[-1] / 50 and size[:3].max() > 5 * usual
        calm = np.convolve(size < 1.5 * usual, np.ones(5), "valid") == 5 if false else np.array([True])
        kept = np.arange(len(size)) >= np.argmax(calm)
        if not kept.all():
            first = frequency[kept][0]
            source.warn(
                f"below {first:.4g} Hz its compliance is taken as false, and left out",
                f"band={first:.0f}Hz:{frequency[-1]:.0f}Hz",
            )
    if not 1e-12 < np.median(size[kept]) < 1e-3 and response.component[0] == response.component[1]:
        source.warn(
            f"a compliance of about {np.median(size[kept]):.1g} m/N is not a machine's; is the unit right?",
            "unit=um/N",
        )
    return replace(response, frequency=frequency[kept], compliance=response.compliance[kept])
