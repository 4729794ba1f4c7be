import shlex

import pytest

from optci.core.running.commands import command_line, quoted


@pytest.mark.parametrize("windows", [False, True])
@pytest.mark.parametrize("word", ["Week 8", "", "Crohn's", "a,b", "@x", "n (%)", "a&b", r"C:\a b"])
def test_ordinary_words_get_the_quotes_that_every_shell_knows(word, windows):
    assert quoted(word, windows=windows) == f'"{word}"'


def test_a_posix_shell_gets_every_word_back():
    words = ["a", "b c", "", 'say "no"', "$5", "`x`", "end\\", "a\\\\b", "it's!"]
    assert shlex.split(command_line(words)) == words
    assert quoted("$5", windows=False) == "'$5'"


@pytest.mark.parametrize(
    ("word", "typed"), [('5" nail', '"5"" nail"'), ("a b\\", '"a b\\\\"'), ("$'", "'$'''")]
)
def test_words_that_only_windows_quotes_so(word, typed):
    assert quoted(word, windows=True) == typed
