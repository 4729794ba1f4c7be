import sys
from queue import Queue

from optci.core.running import progress


class Screen(Queue):
    write = Queue.put

    def flush(self):
        pass

    def comes_to_show(self, words):
        return any(words in self.get(timeout=60) for _ in range(40))


def test_the_bar_names_the_compiler_while_it_waits_for_it(monkeypatch):
    screen, loops = Screen(), {"a loop"}
    monkeypatch.setattr(sys, "stderr", screen)
    monkeypatch.setattr(progress, "being_compiled", loops)
    with progress.progress_bar(shown=True) as report:
        report("annealing", 0.25)
        assert screen.comes_to_show("compiling, once only  25.0%")
        loops.clear()
        assert screen.comes_to_show("annealing")
