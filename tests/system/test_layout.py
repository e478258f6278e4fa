"""Includes point one way, and the docs say what is true of the tree."""

import re
import runpy

from conftest import SOURCE

MAY_INCLUDE = {
    "lib": {"lib"},
    "verify": {"verify", "lib"},
    "counterexamples": {"counterexamples", "lib"},
    "properties": {"properties", "counterexamples", "verify", "lib"},
    "reports": {"reports", "verify", "lib"},
    "cli": {"cli", "reports", "properties", "counterexamples", "verify", "lib"},
}


def layer_of(header):
    if header.startswith("mirls/"):
        (owner,) = [layer for layer in MAY_INCLUDE if (SOURCE / layer / "include" / header).exists()]
        return owner
    return header.split("/")[0]


def test_includes_point_one_way():
    for layer, allowed in MAY_INCLUDE.items():
        sources = list((SOURCE / layer).rglob("*.[ch]"))
        assert sources
        for path in sources:
            for header in re.findall(r'^#include (?:"|<(?=mirls/))(\S+\.h)', path.read_text(), re.M):
                assert layer_of(header) in allowed, f"{path} includes {header}"


def test_links_in_the_docs_lead_somewhere():
    for page in [SOURCE / "README.md", *(SOURCE / "docs").glob("*.md")]:
        for target in re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text()):
            assert (page.parent / target).exists(), f"{page} links to {target}"


def test_the_map_of_statements_is_current(mirls):
    table = runpy.run_path(str(SOURCE / "tools/statements.py"))["table"]
    claims = mirls.json("list")["claims"]
    page = (SOURCE / "docs/statements.md").read_text()
    assert table(claims) in page, "run tools/statements.py"

    counts = {"Theorem": 6, "Lemma": 19, "Proposition": 5, "Corollary": 1, "Example": 1}
    expected = {f"{kind} {n}" for kind, count in counts.items() for n in range(1, count + 1)}
    expected |= {f"Remark {n}" for n in range(2, 6)}
    assert expected <= {c["statement"] for c in claims if c["kind"] in ("statement", "constant")}
