import ast
import os
import subprocess
import sys
from importlib.util import resolve_name
from pathlib import Path

import pytest

import shepard_gui
from shepard_gui.numerics import kernel_cache
from shepard_gui.numerics.numba_shortcuts import IS_TESTED

PACKAGE = Path(shepard_gui.__file__).parent
KERNELS = """
from shepard_gui.numerics.jit import kernel, routine
from .middle import FACTOR

@routine
def times(x):
    return FACTOR * x

@kernel
def scaled(x):
    return times(x)
"""
JOB = "from toy.kernels import scaled; print(scaled(7), len(scaled.stats.cache_hits))"


@pytest.fixture
def toy(tmp_path):
    """A package whose kernel gets a constant from two imports away."""
    (folder := tmp_path / "toy").mkdir()
    sources = {"kernels": KERNELS, "middle": "from .far import FACTOR", "far": "FACTOR = 2", "unused": ""}
    for name, source in sources.items():
        (folder / f"{name}.py").write_text(source)
    return folder


def printed(toy, program):
    paths = os.pathsep.join(map(str, [toy.parent, PACKAGE.parent]))
    settings = {**os.environ, "PYTHONPATH": paths, "NUMBA_CACHE_DIR": str(toy.parent / "cache")}
    said = subprocess.run([sys.executable, "-Bc", program], capture_output=True, text=True, env=settings)
    assert not said.stderr
    return said.stdout


def run(toy, before=""):
    """The kernel's answer in a new process, and whether it came from the cache."""
    answer, hits = map(int, printed(toy, before + JOB).split())
    return answer, bool(hits)


def cached(toy, pattern="*.nb?"):
    return sorted((toy.parent / "cache").rglob(pattern))


def test_an_imported_constant_or_a_new_version_compiles_again_and_leaves_nothing_stale(toy):
    assert run(toy) == (14, False)
    (toy / "unused.py").write_text("OTHER = 1")
    assert run(toy) == (14, True)
    (toy / "far.py").write_text("FACTOR = 3")
    assert run(toy) == (21, False)
    assert run(toy, "import shepard_gui.version as v; v.__version__ = '99'; ") == (21, False)
    assert len(cached(toy)) == 2


def scramble(data):
    """Zeros in the machine code, which leave the pickle whole."""
    start = data.index(b"\x7fELF") + 64
    return data[:start] + bytes(200) + data[start + 200 :]


def test_a_damaged_cache_is_compiled_again_and_mended(toy):
    run(toy)
    damages = [("*.nbi", lambda data: b""), ("*.nbc", lambda data: data[:100])]
    for pattern, damage in damages + [("*.nbc", scramble)] * (IS_TESTED and sys.platform == "linux"):
        (file,) = cached(toy, pattern)
        file.write_bytes(damage(file.read_bytes()))
        assert run(toy) == (14, False)
    assert run(toy) == (14, True)
    # Not even an administrator can read or replace these.
    for file in cached(toy):
        file.unlink()
        file.mkdir()
    assert run(toy) == (14, False)


def test_only_a_cache_that_can_be_written_promises_a_quicker_run(toy):
    # As the kernel begins to compile, which is when the user is told.
    program = (
        "from shepard_gui.numerics import jit; jit.PACKAGE = 'toy'; from shepard_gui.model import compiling; "
        f"compiling.listeners.append(lambda: print(compiling.message())); {JOB}"
    )
    assert "later runs skip" in printed(toy, program)
    for file in cached(toy):
        file.unlink()
        file.mkdir()
    assert "cannot be stored" in printed(toy, program)
    no_folder = "import os, tempfile; tempfile.TemporaryFile = lambda **_: os.stat(''); "
    assert "cannot be stored" in printed(toy, no_folder + program)


@pytest.mark.parametrize("release", [(0, 68), (9, 9)])
def test_shepard_carries_on_without_the_internals_of_numba(toy, release):
    before = (
        "import numba, numba.core.codegen as codegen; del codegen.JITCodeLibrary; "
        f"numba.version_info = numba.version_info._replace(short={release}); "
    )
    assert run(toy, before) == (14, False)
    cached(toy, "*.nbi")[0].write_bytes(b"")
    assert run(toy, before) == (14, False)


def test_the_key_follows_the_imports_that_python_sees():
    def file_of(module):
        path = PACKAGE.parent.joinpath(*module.split("."))
        return next(
            (str(file) for file in (path.with_suffix(".py"), path / "__init__.py") if file.exists()), ""
        )

    for layer in ("model", "numerics", "spatial", "methods", "fields", "formats"):
        for path in (PACKAGE / layer).rglob("*.py"):
            package, expected = ".".join(path.parent.relative_to(PACKAGE.parent).parts), set()
            for node in ast.walk(ast.parse(path.read_bytes())):
                if isinstance(node, ast.ImportFrom):
                    module = resolve_name("." * node.level + (node.module or ""), package)
                    expected |= {file_of(f"{module}.{each.name}") or file_of(module) for each in node.names}
            assert set(kernel_cache._read(str(path))[1]) == expected - {""}, path
