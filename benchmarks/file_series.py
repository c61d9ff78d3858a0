"""The memory that a long series of files takes, beside that of one of its files.

python benchmarks/file_series.py [--steps N] [--points N]
"""

from __future__ import annotations

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np


def cost(*flags: str) -> tuple[float, float]:
    """The command's peak memory in MB, and its processor seconds."""
    command = [sys.executable, "-m", "shepard_gui", "--res", "16", "--format", "vpt", *flags]
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit("The command failed.")
    return usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10), usage.ru_utime + usage.ru_stime


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--steps", type=int, default=100)
    parser.add_argument("--points", type=int, default=10**6)
    asked = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        (run := Path(folder, "run")).mkdir()
        start = np.random.default_rng(0).random((asked.points, 3), np.float32)
        for step in range(asked.steps):
            xyz = start + np.float32(0.1 * step / asked.steps)
            np.savez(run / f"step_{step}.npz", position=xyz, heat=np.sin(5 * xyz).sum(axis=1))
        output = "--output", str(Path(folder, "frame.raw"))
        one = cost("--input", str(run / "step_0.npz"), *output)
        series = cost("--input", str(run), "--time", "file", "--frames", *output)
    print(f"One file: {one[0]:,.0f} MB, {one[1]:.1f} s")
    print(f"{asked.steps} steps: {series[0]:,.0f} MB, {series[1]:.1f} s")
    print(f"The series takes {series[0] / one[0]:.1f} times the memory of one file.")


if __name__ == "__main__":
    main()
