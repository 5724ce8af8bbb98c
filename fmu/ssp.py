"""An SSP 1.0 package that wires the rotor FMU to the bearings FMU."""

from collections.abc import Sequence
from xml.etree.ElementTree import Element, SubElement

from fmu import native
from fmu.description import add_units, serialise
from fmu.variables import Contents, Variable

NAMESPACES = {
    "xmlns:ssd": "http://ssp-standard.org/SSP1/SystemStructureDescription",
    "xmlns:ssc": "http://ssp-standard.org/SSP1/SystemStructureCommon",
}


def build(
    rotor: Contents, bearings: Contents, tool: str, platforms: Sequence[str] = (), flat: bool = False
) -> bytes:
    """The system's own connectors are the speed, and each probe's loads and motion.

    A `flat` system has none, as libcosim and ecos refuse a connection to one.
    """
    signals = {
        part.part: {v.name: v for v in part.variables if v.role in ("input", "output")}
        for part in (rotor, bearings)
    }
    shared = [name for name in signals["rotor"] if name in signals["bearings"] and name != "speed"]
    outside = [v for name, v in signals["rotor"].items() if name not in shared]

    root = Element("ssd:SystemStructureDescription", NAMESPACES, version="1.0", name=rotor.title)
    root.set("generationTool", tool)
    system = SubElement(root, "ssd:System", name="spindle")
    if not flat:
        _add_connectors(system, outside)
    elements, connections = SubElement(system, "ssd:Elements"), SubElement(system, "ssd:Connections")
    for part, variables in signals.items():
        component = SubElement(elements, "ssd:Component", name=part, source=f"resources/{part}.fmu")
        component.set("type", "application/x-fmu-sharedlibrary")
        # Some masters write zero to an input that is listed but not connected.
        used = [v for name, v in variables.items() if name in signals["rotor"] or v.role == "output"]
        _add_connectors(component, used)

    def connect(name: str, start: str, end: str) -> None:
        ends = {key: part for key, part in (("startElement", start), ("endElement", end)) if part}
        if len(ends) == 2 or not flat:
            SubElement(connections, "ssd:Connection", ends, startConnector=name, endConnector=name)

    connect("speed", "", "bearings")
    for name, variable in signals["rotor"].items():
        other = "bearings" if name in shared else ""
        connect(name, *((other, "rotor") if variable.role == "input" else ("rotor", other)))
    units = {v.unit for variables in signals.values() for v in variables.values()}
    add_units(SubElement(root, "ssd:Units"), units, prefix="ssc:")
    files = {f"resources/{c.part}.fmu": native.build(c, tool, 2, platforms) for c in (rotor, bearings)}
    return native.zipped({"SystemStructure.ssd": serialise(root), **files})


def _add_connectors(parent: Element, variables: Sequence[Variable]) -> None:
    connectors = SubElement(parent, "ssd:Connectors")
    for variable in variables:
        connector = SubElement(connectors, "ssd:Connector", name=variable.name, kind=variable.role)
        SubElement(connector, "ssc:Real", unit=variable.unit)
