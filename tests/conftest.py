import functools
import json
import sys
from dataclasses import dataclass

import fmpy
import pytest
from hypothesis import settings

import spindlesim
from spindlesim.cli.main import main

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@dataclass
class Ran:
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)


@pytest.fixture
def cli(capsys, monkeypatch, tmp_path):
    """Runs the command in this process, in an empty folder. A fault in the program is raised."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("SPINDLESIM_DEBUG", "1")

    def call(line, *more):
        monkeypatch.setattr(sys, "argv", ["spindlesim", *line.split(), *map(str, more)])
        with pytest.raises(SystemExit) as ended:
            main()
        return Ran(ended.value.code or 0, *capsys.readouterr())

    return call


@pytest.fixture(scope="session")
def exported(tmp_path_factory):
    """The MFW2310's FMU with these options, made once: its file, and the folder that it is unpacked in."""

    @functools.cache
    def make(**options):
        folder = tmp_path_factory.mktemp("fmu")
        file = spindlesim.export("mfw2310", folder / "model.fmu", **options)
        return file, fmpy.extract(str(file), str(folder / "unpacked"))

    return make
