"""The promises that span the whole project: its layers, its public names, and its docs."""

import ast
import doctest
import importlib
import re
import runpy
import shlex
import shutil
from pathlib import Path

import pytest
from pytest import approx
from surface import surface

ROOT = Path(__file__).parent.parent
MAY_IMPORT = {
    "bearing": {"bearing"},
    "rotor": {"rotor"},
    "fmu": {"fmu", "bearing", "rotor"},
    "spindlesim": {"spindlesim", "fmu", "bearing", "rotor"},
    "examples": {"spindlesim"},
}
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
NUMBER = r"[-+]?\d+\.?\d*(?:e[-+]\d+)?"


@pytest.mark.parametrize("folder", MAY_IMPORT)
def test_each_layer_imports_only_those_below_it(folder):
    imported = set()
    for path in (ROOT / folder).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            imported |= {alias.name for alias in node.names} if isinstance(node, ast.Import) else set()
            imported |= {node.module} if isinstance(node, ast.ImportFrom) else set()
    headers = {path.name: path.parts[-3] for path in ROOT.glob("*/c/*.h")}
    included = {
        headers.get(name)
        for path in (ROOT / folder).glob("c/*")
        for name in re.findall('#include "(.*)"', path.read_text())
    }
    assert ({name.split(".")[0] for name in imported} | included) & MAY_IMPORT.keys() == MAY_IMPORT[folder]
    assert folder != "examples" or not any(name.startswith("spindlesim.") for name in imported)


def test_no_released_name_has_gone():
    pinned = {
        line
        for path in (ROOT / "tests/fixtures").glob("surface-*.txt")
        for line in path.read_text(encoding="utf-8").splitlines()
    }
    assert len(pinned) > 500
    assert pinned - surface() == set()


@pytest.mark.parametrize(
    "page", [page for page in PAGES if "```" in page.read_text(encoding="utf-8")], ids=lambda page: page.stem
)
def test_a_page_s_code_blocks_run(page, cli):
    """A block that begins with "# NAME" is added to that file. A command that needs an extra is skipped."""
    shutil.copytree(ROOT / "examples", "examples")
    names = {}
    for language, code in re.findall(
        r"^```(\w+)\n(.*?)^```", page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE
    ):
        if language in ("toml", "csv"):
            with Path(code.partition("\n")[0].removeprefix("# ").split(",")[0]).open(
                "a", encoding="utf-8"
            ) as file:
                file.write(code)
        elif language == "python":
            exec(code, names)
        elif language == "sh":
            for line in re.findall("^spindlesim (.*)", code.replace("\\\n", ""), re.MULTILINE):
                if not re.search("--platform|--scheduler", line):
                    ran = cli("", *shlex.split(line, comments=True))
                    assert ran.status == 0, f"{line}: {ran.err}"
        else:
            assert language == "text"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_a_page_s_links_lead_somewhere(page):
    links = re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8"))
    for name, anchor in links:
        text = (page.parent / (name or page.name)).read_text(encoding="utf-8")
        assert not anchor or f"## {anchor.replace('-', ' ')}\n" in text.lower(), (name, anchor)


@pytest.mark.parametrize("script", ["reference", "validation"])
def test_the_generated_pages_are_current(script):
    """Numbers may differ in their last digits from one processor to another."""
    for path, text in runpy.run_path(str(ROOT / "docs" / "scripts" / f"{script}.py"))["generated"]().items():
        stored = path.read_text(encoding="utf-8")
        if path.suffix == ".json":  # its layout is pydantic's
            assert sorted(re.findall('"description": .*"', stored)) == sorted(
                re.findall('"description": .*"', text)
            )
            continue
        assert re.sub(NUMBER, "", stored) == re.sub(NUMBER, "", text)
        assert [float(n) for n in re.findall(NUMBER, stored)] == approx(
            [float(n) for n in re.findall(NUMBER, text)], rel=0.02, abs=0.02
        )


@pytest.mark.parametrize("module", ["studies.bearing", "studies.contact", "transient.simulation"])
def test_the_docstrings_examples_hold(module):
    outcome = doctest.testmod(importlib.import_module(f"spindlesim.{module}"))
    assert (outcome.failed, outcome.attempted > 0) == (0, True)
