import pytest

from tests.support.processes import host


@pytest.fixture
def where(tmp_path):
    """The environment of a process that can import a loop which is not compiled yet."""
    (tmp_path / "kernel.py").write_text(
        "from optci.core.compiled import compiled\n@compiled\ndef twice(x):\n    return 2 * x\n"
    )
    return {"PYTHONPATH": str(tmp_path), "NUMBA_CACHE_DIR": str(tmp_path / "numba")}


def test_a_damaged_numba_cache_is_rebuilt(tmp_path, where):
    code = "import kernel; print(kernel.twice(4))"
    assert host(code, **where) == "8\n"
    for pattern in ("*.nbc", "*.nbi"):
        (path,) = tmp_path.rglob(pattern)
        path.write_bytes(path.read_bytes()[:40])
        assert host(code, **where) == "8\n"
        assert path.stat().st_size > 40


def test_a_loop_is_listed_only_while_it_is_compiled(where):
    code = """
import kernel
from numba.core import event
from optci.core.progress import being_compiled

class Watcher(event.Listener):
    def on_start(self, _): print(len(being_compiled))
    def on_end(self, _): pass

event.register("numba:compile", Watcher())
kernel.twice(4)
print(len(being_compiled))
"""
    assert host(code, **where) == "1\n0\n"
    assert host(code, **where) == "0\n"
