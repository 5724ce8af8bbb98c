"""A native FMU: the generic binary, its sources, and the resource that makes it this model."""

import io
import zipfile
from collections.abc import Sequence
from pathlib import PurePosixPath

from fmu import resource, sources
from fmu.binaries import binaries
from fmu.description import Identity, build_description, describe, serialise
from fmu.documentation import page
from fmu.variables import Contents


def zipped(files: dict[str, bytes]) -> bytes:
    """The same files always give the same bytes."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, data in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = 0o100644 << 16
            archive.writestr(entry, data, zipfile.ZIP_DEFLATED, compresslevel=1)
    return buffer.getvalue()


def build(contents: Contents, tool: str, version: int = 2, platforms: Sequence[str] = ()) -> bytes:
    data, variables = resource.encode(contents), contents.variables
    identifier = f"spindlesim_{contents.part}"
    identity = Identity(contents.title, contents.part, identifier, resource.guid(data), contents.step, tool)
    names = [PurePosixPath(file).name for file in sources.FMI[version]]
    code = [sources.ROOT / file for file in sources.FMI[version]]
    code += [header for folder in sources.FOLDERS for header in sorted((sources.ROOT / folder).glob("*.h"))]
    files = {
        "modelDescription.xml": serialise(describe(identity, variables, version, names)),
        f"resources/{resource.FILE_NAME}": data,
        "documentation/index.html": page(identity, variables),
        **binaries(identifier, version, platforms),
        **{f"sources/{path.name}": path.read_bytes() for path in code},
    }
    if version == 3:
        files["sources/buildDescription.xml"] = serialise(build_description(identifier, names))
    return zipped(files)
