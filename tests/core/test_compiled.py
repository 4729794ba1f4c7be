from tests.support.processes import host


def test_a_damaged_numba_cache_is_rebuilt(tmp_path):
    (tmp_path / "kernel.py").write_text(
        "from optci.core.compiled import compiled\n@compiled\ndef twice(x):\n    return 2 * x\n"
    )
    code = "import kernel; print(kernel.twice(4))"
    where = {"PYTHONPATH": str(tmp_path), "NUMBA_CACHE_DIR": str(tmp_path / "numba")}
    assert host(code, **where) == "8\n"
    for pattern in ("*.nbc", "*.nbi"):
        (path,) = tmp_path.rglob(pattern)
        path.write_bytes(path.read_bytes()[:40])
        assert host(code, **where) == "8\n"
        assert path.stat().st_size > 40


def test_the_bar_says_when_it_waits_for_the_compiler(tmp_path):
    (tmp_path / "kernel.py").write_text(
        "from optci.core.compiled import compiled\n@compiled\ndef twice(x):\n    return 2 * x\n"
    )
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
    where = {"PYTHONPATH": str(tmp_path), "NUMBA_CACHE_DIR": str(tmp_path / "numba")}
    assert host(code, **where) == "1\n0\n"
    assert host(code, **where) == "0\n"
