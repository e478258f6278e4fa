"""--shard auto under Open MPI, on this machine alone."""

import os
import subprocess

import pytest


@pytest.mark.parametrize("weights, status", [("harmonic", 0), ("power:-2", 1)])
def test_three_ranks_merge_into_the_unsharded_report(mirls, tmp_path, weights, status):
    run = ["verify", "--claim", "thm1.majorization,lem3", "--profile", "quick", "--threads", "1"]
    run += ["--weights", weights]
    launcher = ["mpirun", "-n", "3", "--oversubscribe", "--mca", "oob_tcp_if_include", "lo"]
    launcher += ["--mca", "plm", "isolated", "--mca", "orte_abort_on_non_zero_status", "0"]
    if os.geteuid() == 0:
        launcher.append("--allow-run-as-root")
    command = [*launcher, mirls.path, *run, "--shard", "auto", "--out", "ranks"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=300)
    assert status != 0 or done.returncode == 0, done.stderr
    folders = sorted(path.name for path in (tmp_path / "ranks").iterdir())
    assert folders == [f"shard-{i}-of-3" for i in (1, 2, 3)]

    merged = mirls.json("merge", "ranks", "--out", "ranks", status=status)
    whole = mirls.json(*run, status=status)
    for claim in merged["claims"] + whole["claims"]:
        del claim["seconds"]
    assert merged == whole
