"""Compiles fastcore/ and maps the three source folders to their import names."""

import os
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, find_packages, setup
from setuptools.command.build_py import build_py

CORE = Path("fastcore/dualcount_core")
# DUALCOUNT_CHECKED=1 restores bounds checks, in Cython's arrays and in C++ vectors.
CHECKED = os.environ.get("DUALCOUNT_CHECKED") == "1"
JOBS = os.cpu_count() or 1


class BuildWithoutCoreSources(build_py):
    """Leaves out the core's .py files, which cannot run uncompiled."""

    def find_package_modules(self, package, package_dir):
        modules = super().find_package_modules(package, package_dir)
        if package.startswith(CORE.name):
            return [module for module in modules if module[1] == "__init__"]
        return modules


def extension(source):
    return Extension(
        ".".join(source.relative_to(CORE.parent).with_suffix("").parts),
        [str(source)],
        language="c++",
        extra_compile_args=["-std=c++17", "-O2", "-g0", "-w"],
        define_macros=[("_GLIBCXX_ASSERTIONS", "1")] if CHECKED else [],
    )


setup(
    packages=[*find_packages("pybridge"), *find_packages("fastcore"), "dualcount._prolog"],
    package_dir={
        "dualcount": "pybridge/dualcount",
        "dualcount_core": str(CORE),
        "dualcount._prolog": "prolog",
    },
    package_data={
        "dualcount": ["py.typed"],
        "dualcount._reference": ["*.html"],
        "dualcount._prolog": ["*.pl", "**/*.pl"],
    },
    include_package_data=False,
    cmdclass={"build_py": BuildWithoutCoreSources},
    options={"build_ext": {"parallel": JOBS}},
    ext_modules=cythonize(
        [extension(path) for path in sorted(CORE.rglob("*.py")) if path.stem != "__init__"],
        build_dir="build/checked" if CHECKED else "build/cython",
        include_path=[str(CORE.parent)],
        compiler_directives={
            "language_level": 3,
            "auto_pickle": False,
            "binding": False,
            "boundscheck": CHECKED,
            "cdivision": True,
            "initializedcheck": CHECKED,
            "wraparound": False,
        },
    ),
)
