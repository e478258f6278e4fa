#!/usr/bin/env python3
"""Plants each one-line fault of faults.tsv in a scratch copy, and runs `mirls verify` on it.

Usage: tools/faults.py [TEXT...]    only the faults whose row contains a TEXT
"""

import csv
import json
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[1]


def build(copy: Path) -> None:
    subprocess.run(["ninja", "-C", copy / "build", "mirls"], check=True, stdout=subprocess.DEVNULL)


def failed_claims(copy: Path) -> list[str]:
    """The quick profile's trials are the first of the standard one's, so it is tried first."""
    for profile in "quick", "standard":
        command = [str(copy / "build/mirls"), "verify", "--json", "--profile", profile]
        done = subprocess.run(command, cwd=copy, capture_output=True, check=False)
        if done.returncode not in (0, 1, 3):
            return [f"(exit {done.returncode})"]
        claims = json.loads(done.stdout)["claims"]
        if done.returncode == 1:
            return [claim["id"] for claim in claims if claim["verdict"] == "fail"]
    return []


def plant(copy: Path, fault: dict[str, str]) -> list[str]:
    path = copy / fault["file"]
    original = path.read_text()
    if original.count(fault["right"]) != 1:
        sys.exit(f"{fault['file']} does not have exactly one '{fault['right']}'")
    path.write_text(original.replace(fault["right"], fault["wrong"]))
    build(copy)
    path.write_text(original)
    return failed_claims(copy)


def main(texts: list[str]) -> int:
    with (SOURCE / "tools/faults.tsv").open() as table:
        rows = csv.DictReader(table, delimiter="\t", quoting=csv.QUOTE_NONE)
        faults = [row for row in rows if any(text in "\t".join(row.values()) for text in texts)]
    missed = 0
    with tempfile.TemporaryDirectory() as scratch:
        copy = Path(scratch) / "mirls"
        shutil.copytree(SOURCE, copy, ignore=shutil.ignore_patterns(".git", "build*"))
        configure = ["cmake", "-B", "build", "-G", "Ninja", "-DMIRLS_TESTS=OFF"]
        subprocess.run(configure, cwd=copy, check=True, stdout=subprocess.DEVNULL)
        build(copy)
        if failed_claims(copy):
            sys.exit("mirls verify fails without a fault")
        for fault in faults:
            failed = plant(copy, fault)
            missed += not failed
            verdict = f"{len(failed)} claims, as {failed[0]}" if failed else "MISSED"
            print(f"{fault['file']}: {fault['wrong']}: {verdict}", flush=True)
    print(f"{len(faults) - missed} of {len(faults)} faults caught")
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:] or [""]))
