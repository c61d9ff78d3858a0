"""Sets everything up and runs every check. Arguments go to pytest; without any, it also builds the manual.

With --lowest it runs the tests alone, on the lowest version of each library that pyproject.toml allows.
"""

import os
import shutil
import sys

from environment import QT_AND_OPENGL, ROOT, call, install_package, install_system_packages

#: The type check and the lint of the web page's scripts. npm keeps these packages in its own cache.
SCRIPT_CHECKS = {
    "typescript@5.9": ("tsc", "--project", "resources/page"),
    "@biomejs/biome@2.6": ("biome", "check", "--error-on-warnings"),
}


def main(arguments: list[str]) -> None:
    lowest = "--lowest" in arguments
    install_system_packages(*QT_AND_OPENGL, "xvfb", "xauth", "poppler-utils")
    for program in ("chromium", "npm"):
        if not shutil.which(program):
            install_system_packages(program)
    programs = install_package("test", lowest)
    os.chdir(ROOT)
    os.environ["PATH"] = f"{programs}{os.pathsep}{os.environ['PATH']}"
    if not lowest:
        call(programs / "ruff", "check", ".")
        call(programs / "ruff", "format", "--check", ".")
        call(programs / "lint-imports")
        call(programs / "mypy")
        npm = shutil.which("npm") or sys.exit("The checks of the web page's scripts need Node.js with npm.")
        for package, command in SCRIPT_CHECKS.items():
            call(npm, "exec", "--yes", "--package", package, "--", *command)
    spread = ["--numprocesses", "auto", "--maxprocesses", "4", "--dist", "loadfile"]
    call(programs / "pytest", *spread, *(argument for argument in arguments if argument != "--lowest"))
    if not arguments:
        call(programs / "python", "scripts/make_manual.py")


if __name__ == "__main__":
    main(sys.argv[1:])
