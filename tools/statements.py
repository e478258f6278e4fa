#!/usr/bin/env python3
"""Rewrites the table in docs/statements.md from `mirls list`."""

import json
import subprocess
from itertools import groupby
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[1]
HEADER = "| Statement | Claims | Proof steps |\n|---|---|---|\n"


def table(claims: list[dict[str, str]]) -> str:
    rows = []
    for statement, group in groupby(claims, key=lambda claim: claim["statement"]):
        members = list(group)
        own = [
            f"`{claim['id']}`" + ("" if claim["kind"] == "statement" else f" ({claim['kind']})")
            for claim in members
            if claim["kind"] != "step"
        ]
        steps = [f"`{claim['id'].split('.', 1)[1]}`" for claim in members if claim["kind"] == "step"]
        rows.append(f"| {statement} | {', '.join(own)} | {', '.join(steps)} |\n")
    return HEADER + "".join(rows)


def main() -> None:
    listing = subprocess.run([SOURCE / "run", "list", "--json"], check=True, stdout=subprocess.PIPE)
    page = SOURCE / "docs/statements.md"
    introduction = page.read_text().split(HEADER)[0]
    page.write_text(introduction + table(json.loads(listing.stdout)["claims"]))


if __name__ == "__main__":
    main()
