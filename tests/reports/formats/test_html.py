import re
from html import unescape

from optci.reports.formats.html import html_text
from tests.support.printed import AWKWARD, TABLE


def test_text_stays_text():
    page = html_text(TABLE)
    assert list(map(unescape, re.findall(r'scope="row"[^>]*>([^<]*)</th>', page))) == AWKWARD
    assert "<caption>Table &lt;1&gt; &amp; 100%</caption>" in page
    assert '<th colspan="2">Skin</th>' in page
    assert "For all: &lt;b&gt;" in page
