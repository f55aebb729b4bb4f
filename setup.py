"""Builds the package, compiling the solver with mypyc unless the install is editable or CASEA_PURE=1."""

import os
import sys
from pathlib import Path

from setuptools import Extension, find_packages, setup

COMPILED = ["casea_tui/physics", "casea_tui/engine", "components/casea_components"]
DATA_FOLDERS = ["databases", "help", "examples"]
COMPILING_COMMANDS = {"bdist_wheel", "build", "build_ext", "install"}


def extensions() -> list[Extension]:
    if os.environ.get("CASEA_PURE") == "1" or not COMPILING_COMMANDS.intersection(sys.argv):
        return []
    from mypyc.build import mypycify

    files = [
        file.as_posix()
        for folder in COMPILED
        for file in sorted(Path(folder).rglob("*.py"))
        if file.name != "__init__.py"
    ]
    found = mypycify(files, opt_level="1", debug_level="0", group_name="casea_tui._native")
    for extension in found:
        extension.optional = True  # with no C compiler the same program is installed, slower
    return found


setup(
    packages=[
        *find_packages(include=["casea_tui*"]),
        *find_packages("components"),
        *(f"casea_tui.{folder}" for folder in DATA_FOLDERS),
    ],
    package_dir={
        "casea_components": "components/casea_components",
        **{f"casea_tui.{folder}": folder for folder in DATA_FOLDERS},
    },
    ext_modules=extensions(),
)
