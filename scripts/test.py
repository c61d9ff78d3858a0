"""Sets everything up and runs every check. Arguments go to pytest.

With --lowest it runs the tests alone, on the lowest version of each library that pyproject.toml allows.
"""

import os
import sys

from environment import QT_AND_OPENGL, ROOT, call, install_package, install_system_packages


def main(arguments: list[str]) -> None:
    lowest = "--lowest" in arguments
    install_system_packages(*QT_AND_OPENGL, "xvfb", "xauth")
    programs = install_package("test", lowest)
    os.chdir(ROOT)
    os.environ["PATH"] = f"{programs}{os.pathsep}{os.environ['PATH']}"
    if not lowest:
        call(programs / "ruff", "check", ".")
        call(programs / "ruff", "format", "--check", ".")
        call(programs / "lint-imports")
        call(programs / "mypy")
    spread = ["--numprocesses", "auto", "--maxprocesses", "4", "--dist", "loadfile"]
    call(programs / "pytest", *spread, *(argument for argument in arguments if argument != "--lowest"))


if __name__ == "__main__":
    main(sys.argv[1:])
