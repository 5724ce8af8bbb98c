"""Compiles the four plain shared libraries: two for ctypes, and the FMI 2 and FMI 3 binaries."""

import runpy
import sys
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.bdist_wheel import bdist_wheel
from setuptools.command.build_ext import build_ext

SOURCES = runpy.run_path(str(Path(__file__).parent / "fmu" / "sources.py"))
SUFFIX = {"win32": ".dll", "darwin": ".dylib"}.get(sys.platform, ".so")
EXPORT = [("SPINDLESIM_EXPORT", None)]
SLOW = ("bearing/c/balls.c", "bearing/c/ball_search.c")  # they export nothing, so one build serves all


class BuildLibraries(build_ext):
    def get_ext_filename(self, name):
        return str(Path(*name.split("."))) + SUFFIX

    def get_export_symbols(self, extension):
        return []

    def build_extensions(self):
        msvc = self.compiler.compiler_type == "msvc"
        flags = ["/O2", "/std:c11"] if msvc else [*SOURCES["FLAGS"], "-g0", "-Wno-unused-variable"]
        folders = [str(folder) for folder in SOURCES["include_folders"]()]
        shared = self.compiler.compile(SLOW, self.build_temp, extra_postargs=flags)
        self.force = True  # setuptools does not see that a header has changed
        for extension in self.extensions:
            extension.sources = [source for source in extension.sources if source not in SLOW]
            extension.extra_objects, extension.extra_compile_args = shared, flags
            extension.include_dirs, extension.libraries = folders, [] if msvc else ["m"]
            self.build_extension(extension)

    def get_libraries(self, extension):
        return extension.libraries  # never libpython: an FMU runs without it


class AnyPython(bdist_wheel):
    def get_tag(self):
        return "py3", "none", super().get_tag()[2]


setup(
    ext_modules=[
        Extension("bearing.libkernel", SOURCES["KERNEL"], define_macros=EXPORT),
        Extension("fmu.libengine", SOURCES["ENGINE"], define_macros=EXPORT),
        *(Extension(f"fmu.libfmi{version}", files) for version, files in SOURCES["FMI"].items()),
    ],
    cmdclass={"build_ext": BuildLibraries, "bdist_wheel": AnyPython},
)
