"""The FMU's shared library for each platform: the installed one, or one built with ziglang."""

import importlib.util
import platform
import struct
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

from bearing.kernel import LIBRARY_SUFFIX
from fmu import sources
from fmu.engine import Unusable

PLATFORMS = {
    "linux64": ("linux", ".so", {"x86_64": "x86_64-linux-gnu.2.17"}),
    "win64": ("windows", ".dll", {"x86_64": "x86_64-windows-gnu"}),
    "darwin64": ("darwin", ".dylib", {"x86_64": "x86_64-macos.11.0", "aarch64": "aarch64-macos.11.0"}),
}
HOST = {"win32": "win64", "darwin": "darwin64"}.get(sys.platform, "linux64")


def binaries(identifier: str, version: int, platforms: Sequence[str]) -> dict[str, bytes]:
    """Files by their name in the FMU. With no `platforms`, the installed library alone.

    A named platform is built with ziglang where that is there: its Linux library also loads on old
    systems, and its macOS one on both processors.
    """
    can_build = importlib.util.find_spec("ziglang") is not None
    if not can_build and set(platforms) - {HOST}:
        raise Unusable(
            f"building for {', '.join(sorted(set(platforms) - {HOST}))} needs ziglang, a C compiler:"
            ' install the extra "spindlesim[cross]", or run "pip install ziglang"'
        )
    files: dict[str, bytes] = {}
    for name in platforms or [HOST]:
        system, suffix, targets = PLATFORMS[name]
        if platforms and can_build:
            built = {machine: _compile(version, target, suffix) for machine, target in targets.items()}
        else:
            machine = "aarch64" if platform.machine().lower() in ("arm64", "aarch64") else "x86_64"
            built = {machine: Path(__file__).with_name(f"libfmi{version}{LIBRARY_SUFFIX}").read_bytes()}
        if version == 2:
            folders = {name: universal(list(built.values()))}
        else:
            folders = {f"{machine}-{system}": code for machine, code in built.items()}
        files |= {f"binaries/{folder}/{identifier}{suffix}": code for folder, code in folders.items()}
    return files


def _compile(version: int, target: str, suffix: str) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder, f"libfmi{version}{suffix}")
        command = [sys.executable, "-m", "ziglang", "cc", "-target", target, "-shared", "-fPIC", "-s"]
        command += [*sources.FLAGS, *(f"-I{include}" for include in sources.include_folders())]
        command += [*(str(sources.ROOT / file) for file in sources.FMI[version]), "-lm", "-o", str(output)]
        done = subprocess.run(command, capture_output=True, text=True, errors="replace", cwd=folder)
        if done.returncode:
            raise Unusable(f"ziglang failed to build for {target}:\n{done.stderr[-2000:]}")
        return output.read_bytes()


def universal(libraries: list[bytes]) -> bytes:
    """Join Mach-O libraries in one file: FMI 2 has a single folder for both of Apple's processors."""
    if len(libraries) == 1:
        return libraries[0]
    power = 14
    header, body = struct.pack(">II", 0xCAFEBABE, len(libraries)), b""
    for code in libraries:
        processor = struct.unpack_from("<II", code, 4)
        header += struct.pack(">5I", *processor, 2**power + len(body), len(code), power)
        body += code + bytes(-len(code) % 2**power)
    return header.ljust(2**power, b"\0") + body
