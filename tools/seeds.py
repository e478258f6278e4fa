#!/usr/bin/env python3
"""Looks for false alarms: runs `mirls verify` on a range of seeds.

Usage: tools/seeds.py PROGRAM FIRST LAST [ARGUMENT...]
"""

import json
import subprocess
import sys
import tempfile


def main(program: str, first: int, last: int, arguments: list[str]) -> int:
    alarms = 0
    rounding: dict[str, float] = {}
    for seed in range(first, last + 1):
        with tempfile.TemporaryDirectory() as folder:
            command = [program, "verify", "--seed", str(seed), "--json", "--out", folder, *arguments]
            report = json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=False).stdout)
        for claim in report["claims"]:
            rounding[claim["id"]] = max(rounding.get(claim["id"], 0.0), claim["rounding"])
            if claim["verdict"] != "pass":
                alarms += 1
                print(f"seed {seed}: {claim['id']}: {claim['verdict']}: {claim['detail']}", flush=True)
    print(f"{last - first + 1} seeds, {len(rounding)} claims, {alarms} alarms; largest rounding ratios:")
    for name in sorted(rounding, key=rounding.__getitem__, reverse=True)[:5]:
        print(f"  {rounding[name]:5.1f}  {name}")
    return 1 if alarms else 0


if __name__ == "__main__":
    if len(sys.argv) < 4:
        sys.exit(__doc__)
    sys.exit(main(sys.argv[1], int(sys.argv[2]), int(sys.argv[3]), sys.argv[4:]))
