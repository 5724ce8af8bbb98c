"""Opt in with `pytest -m cross`. It needs ziglang and wine, and takes some minutes the first time."""

import os
import struct
import subprocess
import sys
from pathlib import Path

import fmpy
import numpy as np
import pytest
from fmpy.validation import validate_fmu
from hosting import Host

import spindlesim

pytestmark = pytest.mark.cross


def test_the_windows_library_gives_the_linux_one_s_forces(tmp_path):
    file = spindlesim.export("mfw2310", tmp_path / "all.fmu", platform="all")
    assert validate_fmu(str(file)) == []
    folder = Path(fmpy.extract(str(file), str(tmp_path / "bróche 1")))
    host, expected = Host(folder, speed=2500.0), []
    for k in range(200):
        host["a.dy"] = 1e-6 * abs(k % 120 - 60)
        host.step()
        expected.append(host["a.Fy"])

    headers, program = Path(fmpy.__file__).with_name("c-code"), tmp_path / "host.exe"
    source = Path(__file__).with_name("host.c")
    subprocess.run(
        [
            sys.executable,
            "-m",
            "ziglang",
            "cc",
            "-target",
            "x86_64-windows-gnu",
            f"-I{headers}",
            source,
            "-o",
            program,
        ],
        check=True,
    )
    uri = (folder / "resources").as_uri().replace("file://", "file:///Z:")
    slots = [str(host.variables[name].valueReference) for name in ("speed", "a.dy", "a.Fy")]
    environment = os.environ | {
        "WINEPREFIX": str(tmp_path / "wine"),
        "WINEDEBUG": "-all",
        "WINEDLLOVERRIDES": "mscoree,mshtml=",
        "LC_ALL": "C.UTF-8",
    }
    command = [
        "wine",
        program,
        "binaries\\win64\\spindlesim_bearings.dll",
        uri,
        host.description.guid,
        *slots,
    ]
    printed = subprocess.run(
        command, cwd=folder, env=environment, capture_output=True, text=True, check=True
    ).stdout
    difference = np.abs(np.array(printed.split(), dtype=float) - expected).max() / np.abs(expected).max()
    print(f"greatest difference: {difference:.1e} of the peak force")
    assert difference < 1e-9

    mac = (folder / "binaries/darwin64/spindlesim_bearings.dylib").read_bytes()
    assert struct.unpack_from(">II", mac) == (0xCAFEBABE, 2)
    for entry in (8, 28):
        processor, _, offset, _, _ = struct.unpack_from(">5I", mac, entry)
        assert struct.unpack_from("<II", mac, offset) == (0xFEEDFACF, processor)


def test_fmi_3_has_a_folder_for_each_processor(tmp_path):
    file = spindlesim.export("mfw2310", tmp_path / "all.fmu", platform="all", fmi=3, part="spindle")
    folder = Path(fmpy.extract(str(file), str(tmp_path / "all")))
    assert {path.name for path in (folder / "binaries").iterdir()} == {
        "x86_64-linux",
        "x86_64-windows",
        "x86_64-darwin",
        "aarch64-darwin",
    }
    assert Host(folder, speed=2513.0)["front.x"] == pytest.approx(-52.2e-6)
