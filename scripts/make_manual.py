"""Runs the gallery's jobs on a copy of docs/, and builds the site from that copy in out/manual.

python scripts/make_manual.py            leaves the checkout as it is; any warning is an error
python scripts/make_manual.py --update   first makes the committed pictures and generated pages again
"""

import os
import shutil
import sys
import tempfile
from pathlib import Path

from environment import ROOT, call


def run_script(name: str, *arguments: object, through: tuple[str, ...] = ()) -> None:
    call(*through, sys.executable, ROOT / "scripts" / f"{name}.py", *arguments)


def main(update: bool) -> None:
    if update:
        screen = ("xvfb-run", "-a", "-s", "-screen 0 1920x1200x24") if shutil.which("xvfb-run") else ()
        run_script("make_reference")
        run_script("make_gallery")
        run_script("make_figures")
        run_script("make_screenshots", through=screen)
    with tempfile.TemporaryDirectory() as scratch:
        source = shutil.copytree(ROOT / "docs", Path(scratch, "docs"))
        shutil.copy(ROOT / "resources" / "shepard.svg", source / "site")
        if not update:
            run_script("make_gallery", "--docs", source)
        os.environ["MANUAL_SOURCE"] = str(source)
        call(sys.executable, "-m", "mkdocs", "build", "--strict", "--config-file", ROOT / "mkdocs.yml")


if __name__ == "__main__":
    main("--update" in sys.argv)
