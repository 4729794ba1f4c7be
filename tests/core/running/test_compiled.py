import shutil

import pytest

from tests.support.paths import ROOT
from tests.support.processes import host


@pytest.fixture
def where(tmp_path):
    """The environment of a process that can import a loop which is not compiled yet."""
    (tmp_path / "kernel.py").write_text(
        "from optci.core.running.compiled import compiled\n"
        "@compiled\ndef twice(x):\n    return 2 * x\n"
    )
    return {"PYTHONPATH": str(tmp_path), "NUMBA_CACHE_DIR": str(tmp_path / "numba")}


@pytest.mark.long
def test_a_damaged_numba_cache_is_rebuilt(tmp_path, where):
    code = "import kernel; print(kernel.twice(4))"
    assert host(code, **where) == "8\n"
    for pattern in ("*.nbc", "*.nbi"):
        (path,) = tmp_path.rglob(pattern)
        path.write_bytes(path.read_bytes()[:40])
        assert host(code, **where) == "8\n"
        assert path.stat().st_size > 40


@pytest.mark.long
def test_a_loop_is_listed_only_while_it_is_compiled(where):
    code = """
import kernel
from numba.core import event
from optci.core.running.progress import being_compiled

class Watcher(event.Listener):
    def on_start(self, _): print(len(being_compiled))
    def on_end(self, _): pass

event.register("numba:compile", Watcher())
kernel.twice(4)
print(len(being_compiled))
"""
    assert host(code, **where) == "1\n0\n"
    assert host(code, **where) == "0\n"


def test_a_change_to_an_imported_file_is_compiled(tmp_path):
    package = shutil.copytree(
        ROOT / "optci", tmp_path / "optci", ignore=shutil.ignore_patterns("__pycache__")
    )
    (package / "loop.py").write_text(
        "from optci.core.running.compiled import compiled\nfrom optci.step import step\n"
        "@compiled\ndef loop(x):\n    return step(x)\n"
    )
    (package / "step.py").write_text(
        "from optci.core.running.compiled import inlined\nfrom optci.factor import FACTOR\n"
        "@inlined\ndef step(x):\n    return FACTOR * x\n"
    )
    code = f"""
        import sys
        sys.path.insert(0, {str(tmp_path)!r})
        from optci.loop import loop
        print(loop(4), len(loop.stats.cache_hits))
    """
    (package / "factor.py").write_text("FACTOR = 2\n")
    assert host(code) == "8 0\n"
    assert host(code) == "8 1\n"
    (package / "factor.py").write_text("FACTOR = 30\n")
    assert host(code) == "120 0\n"
