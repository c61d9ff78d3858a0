"""The command as a whole process: start-up, memory, Ctrl-C and Find best."""

import os
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
SHEPARD = str(Path(sys.executable).with_name("shepard"))


def run(command, interrupt_after=None, **variables):
    """Seconds, from the interrupt if there is one, and peak megabytes."""
    start = time.perf_counter()
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    process = subprocess.Popen(command, env=os.environ | variables, **quiet)
    if interrupt_after:
        time.sleep(interrupt_after)
        start = time.perf_counter()
        process.send_signal(signal.SIGINT)
    _, status, usage = os.wait4(process.pid, 0)
    if bool(status) != bool(interrupt_after):
        sys.exit(f"{command} ended with status {status}")
    return time.perf_counter() - start, usage.ru_maxrss / 1024


def uniform(path, count):
    path.write_bytes(
        count.to_bytes(4, "little") + np.random.default_rng(0).random((count, 4), "f4").tobytes()
    )
    return [SHEPARD, "--input", str(path)]


def main(folder):
    base = min(run([sys.executable, "-c", "import numpy"])[0] for _ in range(5))
    print(f"Starting Python and importing NumPy takes {base:.2f} s.\n")
    print("| Command | Seconds | × that | Peak MB | Limit |\n|---|---|---|---|---|")

    def show(label, figures, seconds=None, megabytes=None):
        met = figures[0] <= seconds if seconds else figures[1] <= megabytes
        limit = f"{seconds} s" if seconds else f"{megabytes:,} MB"
        cells = label, f"{figures[0]:.3g}", f"{figures[0] / base:.1f}", f"{figures[1]:.0f}"
        print(f"| {' | '.join(cells)} | {limit}: {'met' if met else 'MISSED'} |", flush=True)

    output, cache = ["--output", str(folder / "out.raw")], str(folder / "cache")
    small, large = (
        [*uniform(folder / "small.raw", 1000), *output, "--res", "64"],
        uniform(folder / "large.raw", 100_000),
    )
    show("`--help`", min(run([SHEPARD, "--help"]) for _ in range(5)), 0.3)
    show("1,000 points, 64³, first run", run(small, NUMBA_CACHE_DIR=cache), 20)
    show("the same, warm", min(run(small, NUMBA_CACHE_DIR=cache) for _ in range(3)), 2)
    show("the same for VPT", min(run([*small, "--format", "vpt"]) for _ in range(3)), 2)
    huge = [*large, *output, "--res", "1024"]
    show("10⁵ points, 1024³, float32", run(huge), megabytes=1000)
    (folder / "out.raw").unlink()
    show("the same for VPT", run([*huge, "--format", "vpt"]), megabytes=1000)
    for source, count, side in ((large, "10⁵", 512), (uniform(folder / "million.raw", 10**6), "10⁶", 256)):
        whole = f"import shepard_gui as s; p = s.read_points({source[2]!r}); "
        whole += f"s.interpolate(p, s.BasicShepard(), s.Grid.around(p, {side}))"
        label = f"basic, {count} points, {side}³ in memory, from Python"
        show(label, run([sys.executable, "-c", whole]), megabytes=500 + 4 * side**3 // 2**20)
    show("Ctrl-C during 1024³", run(huge, 4), 0.2)
    show("Ctrl-C during 1024³, basic, `--exact`", run([*huge, "--method", "basic", "--exact"], 3), 0.2)
    show("Ctrl-C while compiling", run(small, 3, NUMBA_CACHE_DIR=cache + "2"), 0.2)
    if DATA.is_dir():
        run([SHEPARD, "--input", "sample:franke", "--method", "auto"])
        run([SHEPARD, "--input", "sample:plume", "--method", "auto"])
        for name, limit in (
            ("2d/sic97_train.csv", 10),
            ("2d/walker.dat", 10),
            ("3d/babbitt_cu_points.csv", 60),
        ):
            show(
                f"`--method auto`, {Path(name).name}",
                run([SHEPARD, "--input", str(DATA / name), "--method", "auto"]),
                limit,
            )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
