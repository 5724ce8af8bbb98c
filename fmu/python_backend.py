"""The bearings FMU built with pythonfmu."""

import hashlib
import json
import sys
import tempfile
from dataclasses import asdict
from pathlib import Path

from pythonfmu import FmuBuilder

from fmu import resource
from fmu.description import Identity
from fmu.documentation import page
from fmu.engine import Unusable
from fmu.slave import INDEX_NAME
from fmu.variables import Contents

PLAIN = "from fmu.slave import PythonBearings as Base\n"
SCRIPTED = "import {name}_script\nfrom fmu.slave import subclass_in\n\nBase = subclass_in({name}_script)\n"
ENDING = "\nfrom fmu.pythonfmu_faults import spare\n\nspare(globals())\n\n\nclass {name}(Base):\n    pass\n"


def build(contents: Contents, tool: str, script: bytes | None = None) -> bytes:
    """`script` is Python source that defines a subclass of `PythonBearings`. Building runs it."""
    data, variables = resource.encode(contents), contents.variables
    # pythonfmu imports by name, so two FMUs with one name would both run the first one's code.
    name = "spindlesim_" + hashlib.sha256(data + (script or b"")).hexdigest()[:16]
    guid = resource.guid(name.encode() + data)
    identity = Identity(contents.title, "bearings", name, guid, contents.step, f"{tool}, with pythonfmu")
    index = {
        "identity": asdict(identity),
        "variables": [asdict(variable) for variable in variables],
        "slots": len(contents.slots),
    }
    files = {resource.FILE_NAME: data, INDEX_NAME: json.dumps(index).encode()}
    if script is not None:
        files[f"{name}_script.py"] = script
    entry = PLAIN if script is None else SCRIPTED.format(name=name)
    search_path = sys.path[:]
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        (folder / "documentation").mkdir()
        (folder / "documentation" / "index.html").write_bytes(page(identity, variables))
        (folder / f"{name}.py").write_text(entry + ENDING.format(name=name), encoding="utf-8")
        for file, content in files.items():
            (folder / file).write_bytes(content)
        try:
            extra = [folder / file for file in files]
            FmuBuilder.build_FMU(folder / f"{name}.py", folder / "built.fmu", extra, folder / "documentation")
        except Exception as error:
            if script is None or isinstance(error, Unusable):
                raise
            raise Unusable(f"the script fails with {type(error).__name__}: {error}") from error
        finally:  # the builder leaves its imports behind
            sys.path[:] = search_path
            for module in (name, f"{name}_script"):
                sys.modules.pop(module, None)
        return (folder / "built.fmu").read_bytes()
