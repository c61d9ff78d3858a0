"""Sets up what scripts/run.py and scripts/test.py need: system libraries, then a virtual environment."""

import os
import re
import shutil
import subprocess
import sys
import zlib
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
QT_AND_OPENGL = (
    *("libegl1", "libgl1", "libgl1-mesa-dri", "libglib2.0-0", "libdbus-1-3", "libfontconfig1"),
    *("fonts-dejavu-core", "libxrender1", "libxkbcommon-x11-0", "libxcb-cursor0", "libxcb-icccm4"),
    *("libxcb-keysyms1", "libxcb-shape0"),
)


def say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def call(*command: object) -> None:
    """Run it, and if it fails leave with its code."""
    if code := subprocess.call(list(map(str, command))):
        sys.exit(code)


def install_system_packages(*packages: str) -> None:
    """Those that are missing, on Debian and Ubuntu."""
    if not (shutil.which("apt-get") and shutil.which("dpkg-query")):
        return
    if not (missing := [package for package in packages if not _is_installed(package)]):
        return
    say(f"Installing system packages: {' '.join(missing)}")
    apt = ["sudo"] * (os.geteuid() != 0) + ["env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq"]
    if shutil.which(apt[0]):
        subprocess.call([*apt, "update"], stdout=sys.stderr)
        if not subprocess.call(
            [*apt, "install", "-y", "--no-install-recommends", *missing], stdout=sys.stderr
        ):
            return
    say(f"That failed. If Shepard does not start, run as root: apt-get install {' '.join(missing)}")


def install_package(extras: str = "", lowest: bool = False) -> Path:
    """The environment's folder of programs. Nothing is installed while pyproject.toml is as it was."""
    if tuple(sys.version_info) < (3, 11):
        sys.exit("Shepard needs Python 3.11 or newer.")
    venv = ROOT / (".venv-lowest" if lowest else ".venv")
    programs = venv / ("Scripts" if os.name == "nt" else "bin")
    stamp, wanted = (
        venv / f"installed-{extras}",
        f"{ROOT} {zlib.crc32((ROOT / 'pyproject.toml').read_bytes())}",
    )
    if stamp.exists() and stamp.read_text("utf-8") == wanted:
        return programs
    if not shutil.which("pip", path=programs) or not shutil.which("python", path=programs):
        if subprocess.call([sys.executable, "-c", "import ensurepip"], stderr=subprocess.DEVNULL):
            install_system_packages("python{}.{}-venv".format(*sys.version_info))
        say(f"Creating a virtual environment in {venv}")
        call(sys.executable, "-m", "venv", "--clear", venv)
    say("Installing Shepard and its Python libraries (about 2 GB); this takes a few minutes.")
    pip = [programs / "python", "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    call(*pip, "--editable", f"{ROOT}[{extras}]" if extras else ROOT, *(_lowest_versions() if lowest else ()))
    stamp.write_text(wanted, "utf-8")
    return programs


def _lowest_versions() -> set[str]:
    import tomllib

    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    declared = (*project["dependencies"], *project["optional-dependencies"]["dask"])
    return {re.sub(r">=([\w.]+)", r"==\1", requirement) for requirement in declared}


def _is_installed(package: str) -> bool:
    # Newer releases provide some libraries under a name that ends in t64.
    query = ["dpkg-query", "-W", "-f", "${Status}\n", package, f"{package}t64"]
    return "ok installed" in subprocess.run(query, capture_output=True, text=True).stdout
