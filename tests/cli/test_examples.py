"""The programs in examples/."""

import json
import subprocess


def example(mirls, name, *arguments, status):
    done = subprocess.run(
        [mirls.build / "examples" / name, *arguments], cwd=mirls.folder, capture_output=True, text=True
    )
    assert done.returncode == status, done.stdout + done.stderr
    return done.stdout


def report_of(mirls):
    return json.loads((mirls.folder / "mirls-report/report.json").read_text())


def test_an_own_claim_holds(mirls):
    example(mirls, "own_claim", status=0)
    (claim,) = report_of(mirls)["claims"]
    assert (claim["id"], claim["verdict"], claim["trials"]) == ("mine.product", "pass", 1000)
    assert claim["tightness"] > 0.999


def test_an_own_core_is_refuted_and_replays(mirls):
    shown = example(mirls, "own_core", status=1)
    witness = "mirls-report/" + report_of(mirls)["claims"][0]["witness"]
    assert f"replay {witness}" in shown
    assert len(json.loads((mirls.folder / witness).read_text())["inputs"]["X"]) <= 2
    example(mirls, "own_core", "replay", witness, status=1)
    assert "custom" in mirls("replay", witness, status=2).stderr


def test_the_solver_completes_the_paper_s_example(mirls):
    assert "t = 1.500000" in example(mirls, "solve", status=0)
