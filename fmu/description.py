"""modelDescription.xml, for FMI 2.0 and 3.0, from the one list of variables."""

from collections.abc import Sequence
from dataclasses import dataclass
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from fmu.variables import EVALUATED, FORCES, GLOBAL_SLOTS, MEANINGS, Part, Variable

UNITS = {
    "1": {},
    "s": {"s": 1},
    "m": {"m": 1},
    "K": {"K": 1},
    "rad": {"rad": 1},
    "m/s": {"m": 1, "s": -1},
    "rad/s": {"rad": 1, "s": -1},
    "N": {"kg": 1, "m": 1, "s": -2},
    "N.m": {"kg": 1, "m": 2, "s": -2},
    "Pa": {"kg": 1, "m": -1, "s": -2},
    "kg/m3": {"kg": 1, "m": -3},
    "N.s/m": {"kg": 1, "s": -1},
    "N.m.s/rad": {"kg": 1, "m": 2, "s": -1, "rad": -1},
}
DISPLAY_UNITS = {"m": ("um", 1e6), "rad/s": ("rpm", 9.549296585513721), "Pa": ("MPa", 1e-6)}
SUMMARIES = {
    "bearings": "Nonlinear 5-DOF rolling bearings: ring displacements and speed in, forces out",
    "rotor": "Reduced rotor with its preload sliders: bearing forces in, ring displacements out",
    "spindle": "Rotor and nonlinear bearings: speed and loads in, motion and bearing loads out",
}


@dataclass(frozen=True)
class Identity:
    """What an FMU says about itself."""

    title: str
    part: Part
    identifier: str
    guid: str
    step: float
    tool: str


def serialise(root: Element) -> bytes:
    ElementTree.indent(root)
    return bytes(ElementTree.tostring(root, encoding="utf-8", xml_declaration=True))


def describe(
    identity: Identity, variables: Sequence[Variable], version: int, sources: Sequence[str] = ()
) -> Element:
    """An FMU without `sources` is the Python one, which gives no derivatives."""
    root = Element(
        "fmiModelDescription",
        {"guid" if version == 2 else "instantiationToken": identity.guid},
        fmiVersion=f"{version}.0",
        modelName=identity.title,
        description=SUMMARIES[identity.part],
        generationTool=identity.tool,
        variableNamingConvention="flat",
    )
    state = "FMUstate" if version == 2 else "FMUState"
    abilities = ["canHandleVariableCommunicationStepSize", f"canGetAndSet{state}", f"canSerialize{state}"]
    abilities += ["canNotUseMemoryManagementFunctions"] * (version == 2)
    if sources and identity.part == "bearings":
        abilities.append("providesDirectionalDerivative" + "s" * (version == 3))
    interface = SubElement(root, "CoSimulation", dict.fromkeys(abilities, "true"))
    interface.set("modelIdentifier", identity.identifier)
    if sources and version == 2:
        SubElement(interface, "SourceFiles").extend(Element("File", name=name) for name in sources)
    add_units(SubElement(root, "UnitDefinitions"), {"s", *(v.unit for v in variables)})
    SubElement(SubElement(root, "LogCategories"), "Category", name="logStatusError")
    step = 1e-3 if identity.part == "spindle" else identity.step
    SubElement(root, "DefaultExperiment", startTime="0", stopTime="0.1", stepSize=repr(step))
    listed = SubElement(root, "ModelVariables")
    if version == 3:
        time = {"valueReference": str(GLOBAL_SLOTS.index("time")), "description": MEANINGS["time"][1]}
        SubElement(listed, "Float64", time, name="time", causality="independent", unit="s")
    listed.extend(_variable(variable, version) for variable in variables)
    _add_structure(SubElement(root, "ModelStructure"), identity.part, variables, version)
    return root


def build_description(identifier: str, sources: Sequence[str]) -> Element:
    """FMI 3's list of source files."""
    root = Element("fmiBuildDescription", fmiVersion="3.0")
    configuration = SubElement(root, "BuildConfiguration", modelIdentifier=identifier)
    files = SubElement(configuration, "SourceFileSet", language="C11")
    files.extend(Element("SourceFile", name=name) for name in sources)
    return root


def add_units(parent: Element, units: set[str], prefix: str = "") -> None:
    """Define units, in FMI's elements or, with a prefix, in SSP's."""
    for name in sorted(units - {""}):
        unit = SubElement(parent, f"{prefix}Unit", name=name)
        if name in UNITS:
            SubElement(unit, f"{prefix}BaseUnit", {base: str(power) for base, power in UNITS[name].items()})
        if name in DISPLAY_UNITS and not prefix:
            SubElement(unit, "DisplayUnit", name=DISPLAY_UNITS[name][0], factor=repr(DISPLAY_UNITS[name][1]))


def _variable(variable: Variable, version: int) -> Element:
    integer, varies = variable.role == "integer", variable.role in ("input", "output")
    common = {
        "name": variable.name,
        "valueReference": str(variable.reference),
        "description": variable.description,
        "causality": variable.role if varies else "parameter",
        "variability": "continuous" if varies else "fixed",
    }
    typed = {"unit": variable.unit} if variable.unit else {}
    if variable.role != "output":
        typed["start"] = str(int(variable.start)) if integer else repr(float(variable.start))
    if version == 3:
        return Element("Int32" if integer else "Float64", common | typed)
    element = Element("ScalarVariable", common)
    SubElement(element, "Integer" if integer else "Real", typed)
    return element


def _add_structure(structure: Element, part: Part, variables: Sequence[Variable], version: int) -> None:
    """FMI 2 counts variables by their place in the list, and FMI 3 by their value reference."""
    keys = {v.name: str(place if version == 2 else v.reference) for place, v in enumerate(variables, 1)}
    knowns = [v for v in variables if v.role != "output"]
    if part == "rotor":  # its first outputs come from its own copy of the bearings
        seats = {v.owner for v in knowns if v.name.endswith(EVALUATED)}
        knowns = [v for v in knowns if not (v.owner in seats and v.name.endswith(FORCES + EVALUATED))]
    for initial, tag in ((False, "Output"), (True, "InitialUnknown")):
        parent = SubElement(structure, f"{tag}s") if version == 2 else structure
        sources = knowns if initial else [v for v in knowns if v.role == "input" and part == "bearings"]
        for output in (v for v in variables if v.role == "output"):
            own = part == "bearings" and output.owner
            needed = [keys[v.name] for v in sources if not own or v.owner in ("", output.owner)]
            place = {"index" if version == 2 else "valueReference": keys[output.name]}
            SubElement(parent, "Unknown" if version == 2 else tag, place, dependencies=" ".join(needed))
