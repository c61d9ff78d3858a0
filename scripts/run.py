"""Sets everything up and opens the window: run.py [FILE] [FLAGS].

With no display, it saves a screenshot and a VPT volume in out/ instead.
"""

import os
import sys

from environment import QT_AND_OPENGL, ROOT, call, install_package, install_system_packages, say


def main(arguments: list[str]) -> None:
    install_system_packages(*QT_AND_OPENGL)
    programs = install_package()
    if sys.platform != "linux" or os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"):
        if os.name == "nt":
            return call(programs / "shepard-gui", *arguments)
        os.execv(programs / "shepard-gui", ["shepard-gui", *arguments])
    file = arguments.pop(0) if arguments and not arguments[0].startswith("-") else "sample:plume"
    out = ROOT / "out"
    say(f"There is no display, so the picture and the volume go to {out}.")
    out.mkdir(exist_ok=True)
    source = ["--project" if file.endswith(".shepard") else "--input", file]
    outputs = ["--screenshot", out / "picture.png", "--output", out / "volume.raw", "--format", "vpt"]
    call(programs / "shepard", *source, *outputs, *arguments)


if __name__ == "__main__":
    main(sys.argv[1:])
