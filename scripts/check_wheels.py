"""Checks that Shepard installs without a compiler on each system and Python. Needs `pip install uv`.

It asks the index that uv is set up for, and installs nothing. Give Python versions to try others than those
that pyproject.toml names. A wheel that exists has not thereby been run.
"""

import itertools
import os
import re
import subprocess
import sys
import tomllib
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

PROJECT = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))["project"]
PLATFORMS = {
    "Linux x86-64": "x86_64-manylinux_2_34",
    "Linux ARM": "aarch64-manylinux_2_39",
    "macOS x86-64": "x86_64-apple-darwin",
    "macOS ARM": "aarch64-apple-darwin",
    "Windows x86-64": "x86_64-pc-windows-msvc",
    "Windows ARM": "aarch64-pc-windows-msvc",
}
#: Shown, but not promised: VTK has no wheels for it.
UNSUPPORTED = "Windows ARM"
#: rasterio's wheels for x86-64 need it.
OLDEST_MACOS = "15.0"


def have_wheels(requirements: list[str], python: str, platform: str) -> bool:
    """Whether they and all that they need can be installed together from wheels."""
    command = ["uv", "pip", "compile", "-", "--quiet", "--only-binary", ":all:", "--no-python-downloads"]
    done = subprocess.run(
        [*command, "--python-version", python, "--python-platform", platform],
        input="\n".join(requirements),
        env={**os.environ, "MACOSX_DEPLOYMENT_TARGET": OLDEST_MACOS},
        capture_output=True,
        text=True,
    )
    if done.returncode and "No solution found" not in done.stderr:
        sys.exit(done.stderr)
    return not done.returncode


def lacking(python: str, platform: str) -> list[str]:
    needed = PROJECT["dependencies"]
    if have_wheels(needed, python, platform):
        return []
    with ThreadPoolExecutor(4) as pool:
        found = pool.map(lambda each: have_wheels([each], python, platform), needed)
    alone = [each for each, is_found in zip(needed, found, strict=True) if not is_found]
    return [re.split(r"[^\w-]", each)[0] for each in alone] or ["versions that suit each other"]


def main() -> int:
    claimed = re.findall(r"Python :: (3\.\d+)", " ".join(PROJECT["classifiers"]))
    failed = False
    for (system, platform), python in itertools.product(PLATFORMS.items(), sys.argv[1:] or claimed):
        names = lacking(python, platform)
        print(f"{system:15} {python}  {'lacks ' + ', '.join(names) if names else 'ok'}", flush=True)
        failed |= bool(names) and system != UNSUPPORTED
    return failed


if __name__ == "__main__":
    sys.exit(main())
