"""Lets CMake build the one extension module, with any options in PNX_CMAKE_ARGS. All else is in pyproject.toml."""
import importlib
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext


def pybind11_options() -> list[str]:
    """The one that pip has fetched, if it has. Otherwise CMake looks for the system's."""
    try:
        return [f"-DPYBIND11_INCLUDE_DIR={importlib.import_module('pybind11').get_include()}"]
    except ImportError:
        return []


class BuildWithCMake(build_ext):  # type: ignore[misc]
    def build_extension(self, extension: Extension) -> None:
        target = Path(self.get_ext_fullpath(extension.name)).resolve().parent
        subprocess.run(["cmake", *pybind11_options(), "-S", ".", "-B", self.build_temp,
                        "-DPNX_BUILD_PYTHON=ON", "-DPNX_BUILD_APPS=OFF",
                        "-DPNX_BUILD_TESTS=OFF", f"-DPython3_EXECUTABLE={sys.executable}",
                        f"-DPNX_PYTHON_FOLDER={target}", *shlex.split(os.environ.get("PNX_CMAKE_ARGS", ""))],
                       check=True)
        subprocess.run(["cmake", "--build", self.build_temp, "--parallel", str(os.cpu_count() or 1)], check=True)


setup(version=re.findall(r"project\(pnx VERSION (\S+)", Path("CMakeLists.txt").read_text())[0],
      license="MIT", ext_modules=[Extension("pnx._engine", [])], cmdclass={"build_ext": BuildWithCMake})
