"""Users' text stays text in every format."""

import csv
import json
from html.parser import HTMLParser
from urllib.parse import unquote
from xml.etree import ElementTree

import pytest

TEXT = "=1+1 <script>alert(1)</script> \"q\" & ]]> | *b* [l](http://x) `c`, é"


class Page(HTMLParser):
    def __init__(self, source):
        super().__init__()
        self.open, self.tags, self.links, self.text = [], set(), [], ""
        self.anchors = set()
        self.feed(source)

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.links += [value for name, value in attrs if name in ("href", "src")]
        self.anchors |= {value for name, value in attrs if name == "id"}
        if tag not in ("meta", "br"):
            self.open.append(tag)

    def handle_endtag(self, tag):
        assert self.open.pop() == tag

    def handle_data(self, data):
        self.text += data


@pytest.fixture
def folder(mirls, tmp_path):
    """A report with TEXT wherever a user's text can go."""
    report = json.loads((mirls.source / "tests/fixtures/schema1/report.json").read_text())
    report |= dict.fromkeys(("title", "weights", "version", "compiler", "blas", "cpu"), TEXT)
    report["notes"] = [TEXT + "\x01\x1b[2J\n# line"]
    for claim in report["claims"]:
        keys = ("statement", "section", "title", "formula", "finding", "detail")
        claim |= dict.fromkeys(keys, TEXT)
        if claim["smallest"]:
            claim["smallest"]["inputs"]["</pre><script>"] = 1
    labels = dict.fromkeys(("title", "x_label", "y_label"), TEXT)
    samples = [{"series": TEXT, "trial": 0, "x": x, "y": -x, "reference": 3} for x in (1, 2)]
    report["figures"] = [
        {"id": f"thm1.{style}", "style": style, "samples": samples} | labels
        for style in ("lines", "intervals", "table")
    ]
    (tmp_path / "edited.json").write_text(json.dumps(report))
    assert "\x1b" not in mirls("merge", "edited.json", "--out", "out", status=1).stdout
    return tmp_path / "out"


def test_the_page_is_whole_and_needs_nothing_else(folder):
    page = Page((folder / "report.html").read_text())
    assert page.open == [] and "svg" in page.tags
    assert not page.tags & {"script", "link", "img", "iframe"}
    assert page.text.count(TEXT) > 20
    assert page.text.index("Verdict: fail") < page.text.index("Findings")
    data = [unquote(link.split(",", 1)[1]) for link in page.links if link.startswith("data:")]
    assert sorted(data) == sorted(path.read_text() for path in folder.glob("plots/*.csv"))
    assert all(link.startswith("data:") or link[1:] in page.anchors for link in page.links)


def test_xml_and_svg_parse_back_to_the_text(folder):
    assert TEXT in ElementTree.parse(folder / "junit.xml").find(".//failure").get("message")
    for style in ("lines", "intervals", "table"):
        assert ElementTree.parse(folder / f"plots/thm1.{style}.svg").find("{*}title").text == TEXT


def test_a_spreadsheet_sees_text_and_numbers(folder):
    with open(folder / "plots/thm1.lines.csv", newline="", encoding="utf-8") as data:
        rows = [(row["series"], row["y"], row["low"]) for row in csv.DictReader(data)]
    assert rows == [("'" + TEXT, "-1", ""), ("'" + TEXT, "-2", "")]


def test_markdown_gains_no_markup(folder):
    lines = (folder / "report.md").read_text().splitlines()
    text = "\n".join(line for line in lines if not line.startswith("    "))
    for markup in ("<script", "*b*", "[l]", "http://", "`c`", "]]>", "\n# line"):
        assert markup not in text
    rows = [line for line in lines if line.startswith("| ") and "`thm1." in line]
    assert rows and all(row.replace("\\|", "").count("|") == 7 for row in rows)
