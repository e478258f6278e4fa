"""Threads, shards and merge."""

import json
import os
import re

import pytest

RUN = ("verify", "--claim", "thm1.majorization,lem3,ex1", "--profile", "quick")
SMALL = ("verify", "--claim", "thm1.majorization", "--trials", 20, "--threads", 1)


def timeless(folder):
    """Every file of a report, without its times."""
    return {
        path.relative_to(folder): re.sub(r'"seconds": [^,]+|time="[^"]+"', "", path.read_text())
        for path in folder.rglob("*")
        if path.is_file()
    }


@pytest.mark.parametrize("weights, status", [((), 0), (("--weights", "power:-2"), 1)])
def test_threads_and_shards_change_nothing(mirls, tmp_path, weights, status):
    run = (*RUN, *weights, "--seed", 2**64 - 5)
    mirls(*run, "--threads", 1, "--out", "whole", status=status)
    whole = timeless(tmp_path / "whole")
    mirls(*run, "--threads", 3, "--out", "threads", status=status)
    assert timeless(tmp_path / "threads") == whole
    for i in (1, 2, 3):
        done = mirls(*run, "--threads", 1, "--shard", f"{i}/3", "--out", i, status=None)
        assert done.returncode in (0, status) and "merge" in done.stdout
    mirls("merge", 3, 1, "2/report.json", "--out", "merged", status=status)
    assert timeless(tmp_path / "merged") == whole


@pytest.fixture
def second(mirls, tmp_path):
    """Writes the shards a and b, and gives the second one's report.json."""
    mirls(*SMALL, "--shard", "1/2", "--out", "a")
    mirls(*SMALL, "--shard", "2/2", "--out", "b")
    return tmp_path / "b/report.json"


def edit(path, claim=None, **changes):
    report = json.loads(path.read_text()) | changes
    report["claims"] = [entry | (claim or {}) for entry in report["claims"]]
    path.write_text(json.dumps(report))


def test_missing_and_repeated_shards_are_refused(mirls, tmp_path, second):
    for folders, cause in [
        ("a", "shard 2 of 2 is missing"),
        ("b", "shard 1 of 2 is missing"),
        ("aba", "shard 1 of 2 is repeated"),
        ("abc", "cannot read c"),
    ]:
        assert cause in mirls("merge", *folders, "--out", "out", status=2).stderr
    assert not (tmp_path / "out").exists()
    assert "would replace" in mirls("merge", "a", "b", "--out", "./b", status=2).stderr
    assert json.loads(second.read_text())["shard"] == 2


@pytest.mark.parametrize(
    "changes, cause",
    [
        ({"seed": 2}, "differ in seed"),
        ({"profile": "deep"}, "differ in profile"),
        ({"trials": 21}, "differ in trials"),
        ({"weights": "left"}, "differ in weights"),
        ({"version": "0.1"}, "differ in version"),
        ({"shards": 3}, "number of shards"),
        ({"claims": []}, "differ in claims"),
        ({"claim": {"id": "thm1.other"}}, "differ in claims"),
        ({"claim": {"planned": 7}}, "definitions of thm1.majorization"),
        ({"claim": {"verdict": "fail"}}, "no violation or error is counted"),
    ],
)
def test_mismatched_shards_are_refused(mirls, second, changes, cause):
    edit(second, **changes)
    assert cause in mirls("merge", "a", "b", "--out", "out", status=2).stderr


def test_a_partial_shard_and_another_machine_show_in_the_result(mirls, second):
    edit(second, partial=True, cpu="Another CPU", notes=["A note.", "A note."])
    report = mirls.json("merge", "a", "b", "--out", "out", status=3)
    assert report["partial"] and len(report["notes"]) == 2 and "Another CPU" in report["notes"][0]


def launched(**variables):
    ambient = ("OMPI_", "PMI_", "SLURM_")
    own = {name: value for name, value in os.environ.items() if not name.startswith(ambient)}
    return own | {name: str(value) for name, value in variables.items()}


def array(task, first, last, count, step=1):
    names = ("ID", "MIN", "MAX", "COUNT", "STEP")
    return {f"SLURM_ARRAY_TASK_{n}": v for n, v in zip(names, (task, first, last, count, step))}


@pytest.mark.parametrize(
    "variables, folder",
    [
        ({"OMPI_COMM_WORLD_RANK": 2, "OMPI_COMM_WORLD_SIZE": 3, "SLURM_PROCID": 0}, "3-of-3"),
        ({"PMI_RANK": 0, "PMI_SIZE": 4}, "1-of-4"),
        ({"SLURM_PROCID": 1, "SLURM_STEP_NUM_TASKS": 2}, "2-of-2"),
        (array(0, 0, 4, 5) | {"SLURM_PROCID": 0, "SLURM_NTASKS": 8}, "1-of-5"),
        (array(30, 10, 40, 4, step=10), "3-of-4"),
        (array(2, 1, 3, 3) | {"PMI_RANK": 1, "PMI_SIZE": 2}, "4-of-6"),
    ],
)
def test_auto_takes_its_share_from_the_launcher(mirls, tmp_path, variables, folder):
    mirls(*SMALL, "--shard", "auto", "--out", "out", env=launched(**variables))
    report = json.loads((tmp_path / f"out/shard-{folder}/report.json").read_text())
    assert f"{report['shard']}-of-{report['shards']}" == folder


@pytest.mark.parametrize(
    "variables, cause",
    [
        ({}, "no launcher"),
        ({"PMI_RANK": 4, "PMI_SIZE": 4}, "PMI_RANK"),
        (array(5, 1, 9, 3), "evenly spaced"),
    ],
)
def test_auto_does_not_guess(mirls, variables, cause):
    assert cause in mirls(*SMALL, "--shard", "auto", env=launched(**variables), status=2).stderr


def test_a_rank_with_a_failure_exits_1(mirls):
    rank = launched(OMPI_COMM_WORLD_RANK="0", OMPI_COMM_WORLD_SIZE="2")
    arguments = ["--claim", "thm1.majorization", "--weights", "power:-2", "--shard", "auto"]
    mirls("verify", *arguments, env=rank, status=1)
