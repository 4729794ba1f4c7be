from optci.reports.table import Footnotes


def test_a_footnote_keeps_its_letter_and_the_letters_do_not_run_out():
    notes = Footnotes()
    assert notes.marks("one", "two", "one") == ["a", "b", "a"]
    assert notes.marks(*map(str, range(26)))[-3:] == ["z", "aa", "ab"]
    assert (notes.cells()[1].text, notes.cells()[1].mark) == ("two", "b")
