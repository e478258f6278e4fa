"""mirls audit, on the NumPy example and on faults planted in it."""

import importlib.util
import json
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import scipy.io
import scipy.linalg

EXAMPLE = Path(__file__).resolve().parents[2] / "examples" / "numpy_irls.py"
spec = importlib.util.spec_from_file_location("numpy_irls", EXAMPLE)
example = importlib.util.module_from_spec(spec)
spec.loader.exec_module(example)

ALGORITHM = {f"audit.{name}" for name in "feasibility smoothing step descent majorization".split()}
RATES = {f"thm{number}.{name}" for number in (3, 4, 5) for name in ("gap", "error")}


class Case:
    """A dense problem in the scratch folder, with the example's run on it."""

    def __init__(self, mirls, shape=(9, 12), count=80, tail=0.0, scale=1.0):
        rng = np.random.default_rng(5)
        self.mirls = mirls
        self.truth = np.outer(rng.normal(size=shape[0]), rng.normal(size=shape[1]))
        self.truth = scale * (self.truth + tail * rng.normal(size=shape))
        self.sensing = rng.normal(size=(count, *shape))
        self.y = np.tensordot(self.sensing, self.truth)
        self.save(truth=self.truth)
        self.kernel = scipy.linalg.null_space(self.sensing.reshape(count, -1)).T.reshape(-1, *shape)

    def save(self, **arrays):
        np.savez(self.mirls.folder / "problem.npz", sensing=self.sensing, y=self.y, **arrays)

    def run(self, start=None, at=None, unweigh=None, smoothing=None, spoil=None):
        """Twelve iterates, with the wrong parts in use from iteration `at` on."""
        iterates, epsilons = [], [np.inf]
        for k in range(12):
            wrong = at is not None and k >= at
            unweighted = self.sensing if start is None else start
            if k > 0:
                weights = unweigh if wrong and unweigh else example.unweigh
                unweighted = weights(self.sensing, iterates[-1], epsilons[-1])
            x = example.least_squares(self.sensing, self.y, unweighted)
            iterates.append(spoil(x, iterates[-1]) if spoil and k == at else x)
            rule = smoothing if wrong and smoothing else example.smoothing
            epsilons.append(rule(epsilons[-1], iterates[-1], 1))
        return np.array(iterates), np.array(epsilons[1:])

    def audit(self, iterates, epsilon=None, *flags, status=0):
        arrays = {} if epsilon is None else {"epsilon": epsilon}
        np.savez(self.mirls.folder / "run.npz", iterates=iterates, **arrays)
        return audit(self.mirls, "problem.npz", "run.npz", *flags, status=status)


class Report:
    def __init__(self, document):
        self.claims = {claim["id"]: claim for claim in document["claims"]}
        self.notes = "\n".join(document["notes"])
        self.failed = {
            name: claim["first_trial"]
            for name, claim in self.claims.items()
            if claim["verdict"] == "fail"
        }

    def assert_first(self, claim, iteration):
        assert self.failed[claim] == min(self.failed.values()) == iteration
        assert self.claims[claim]["detail"].startswith(f"iteration {iteration}")
        assert f"first bad iteration is {iteration}, where {claim} fails" in self.notes

    def amount(self, claim):
        return float(re.search(r"off by (\S+)", self.claims[claim]["detail"])[1])


def audit(mirls, problem, iterates, *flags, status=0):
    flags = ("--iterates", iterates, "--rank", 1, "--threads", 1, *flags)
    return Report(mirls.json("audit", problem, *flags, status=status))


def generate(mirls, model, oversampling=4):
    sizes = ("--rows", 14, "--cols", 11, "--rank", 1, "--oversampling", oversampling)
    mirls("generate", "--model", model, *sizes, "--output", "problem")


def left_weights(z, x, epsilon):
    return example.factor(x, epsilon) @ z


def linf_rule(previous, x, rank):
    return min(previous, np.linalg.svd(x, compute_uv=False)[rank])


@pytest.fixture
def case(mirls):
    return Case(mirls)


@pytest.fixture
def proved(mirls):
    """A kernel of dimension 1, whose constant is below 1/3."""
    return Case(mirls, shape=(11, 14), count=153)


@pytest.mark.parametrize("model", ["rank-one", "dense"])
def test_the_example_passes(mirls, model):
    generate(mirls, model)
    subprocess.run([sys.executable, EXAMPLE, "problem", "1", "run.npz"], cwd=mirls.folder, check=True)
    run = np.load(mirls.folder / "run.npz")
    assert np.allclose(run["iterates"][-1], np.load(mirls.folder / "problem/truth.npy"), atol=1e-9)
    report = audit(mirls, "problem", "run.npz")
    assert set(report.claims) == ALGORITHM
    assert report.claims["audit.step"]["trials"] == len(run["iterates"]) - 1
    assert "Not applied: Theorem 3, Theorem 4, Theorem 5, because the null space property" in report.notes
    for name in ("report.json", "junit.xml", "report.md", "report.html"):
        assert (mirls.folder / "mirls-report" / name).stat().st_size > 0


@pytest.mark.parametrize(
    "model, weights, rule",
    [
        ("rank-one", "harmonic", "l1"),
        ("dense", "right", "l2"),
        ("completion", "power:0.5", "linf"),
        ("rank-one", "power:-2", "l1"),
    ],
)
def test_our_own_solver_passes(mirls, model, weights, rule):
    generate(mirls, model)
    flags = ("--weights", weights, "--smoothing", rule)
    limits = ("--rank", 1, "--max-iter", 80, "--iterates", "run.npy")
    mirls("solve", "problem", "--method", "irls", *limits, *flags, status=None)
    report = audit(mirls, "problem", "run.npy", *flags)
    assert "no values of ε were saved" in report.notes
    assert ("audit.descent" in report.claims) == (weights != "power:-2")
    assert ("ℓ1 rule only" in report.notes) == (rule != "l1")


@pytest.mark.parametrize("at", [1, 5])
@pytest.mark.parametrize("saved", [True, False])
def test_wrong_weights(case, at, saved):
    iterates, epsilon = case.run(at=at, unweigh=left_weights)
    report = case.audit(iterates, epsilon if saved else None, status=1)
    report.assert_first("audit.step", at)
    assert "--weights left would give" in report.notes


@pytest.mark.parametrize("at", [0, 4])
def test_wrong_smoothing(case, at):
    iterates, epsilon = case.run(at=at, smoothing=linf_rule)
    report = case.audit(iterates, epsilon, status=1)
    report.assert_first("audit.smoothing", at)
    assert set(report.failed) == {"audit.smoothing"}
    right = example.smoothing(epsilon[at - 1] if at else np.inf, iterates[at], 1)
    assert report.amount("audit.smoothing") == pytest.approx(epsilon[at] - right, rel=0.01)
    assert "--smoothing linf would give" in report.notes

    unsaved = case.audit(iterates, status=1)
    unsaved.assert_first("audit.step", at + 1)
    assert "--smoothing linf would give" in unsaved.notes


@pytest.mark.parametrize("at", [1, 6, 11])
def test_one_wrong_iterate(case, at):
    iterates, epsilon = case.run()
    iterates[at] += 1e-3 * np.linalg.norm(iterates[at]) * case.kernel[0]
    report = case.audit(iterates, epsilon, status=1)
    report.assert_first("audit.step", at)
    assert report.amount("audit.step") == pytest.approx(1e-3, rel=0.01)
    assert "audit.feasibility" not in report.failed


def test_a_step_that_is_short_by_a_thousandth(case):
    run = case.run(at=7, spoil=lambda x, last: x + 1e-3 * (last - x))
    case.audit(*run, status=1).assert_first("audit.step", 7)


def test_an_infeasible_start(case):
    iterates, epsilon = case.run()
    iterates[0] *= 1.001
    case.audit(iterates, epsilon, status=1).assert_first("audit.feasibility", 0)


def test_a_rise_of_the_objective(case):
    run = case.run(at=8, spoil=lambda x, last: x + case.kernel[0])
    assert case.audit(*run, status=1).failed["audit.descent"] == 8


def test_a_failure_offers_no_replay(case, mirls):
    report = case.audit(*case.run(at=3, unweigh=left_weights), status=1)
    assert report.claims["audit.step"]["witness"] is None
    shown = mirls("audit", "problem.npz", "--iterates", "run.npz", "--rank", 1, status=1).stdout
    assert "iteration 3" in shown
    for name in ("report.md", "report.html", "junit.xml"):
        shown += (mirls.folder / "mirls-report" / name).read_text()
    assert "mirls replay" not in shown


def test_accuracy(case):
    iterates, epsilon = case.run()
    single = iterates.astype(np.float32), epsilon.astype(np.float32)
    assert "audit.step" in case.audit(*single, status=1).failed
    case.audit(*single, "--accuracy", 1e-6)
    case.audit(*single, "--accuracy", 0.5, status=3)


def test_any_initial_weights_and_epsilon(case):
    core = np.random.default_rng(1).uniform(0.1, 10, case.truth.shape)
    case.audit(*case.run(start=case.sensing * core))
    capped = case.run(at=0, smoothing=lambda last, *rest: example.smoothing(min(last, 0.01), *rest))
    case.audit(*capped, status=1).assert_first("audit.smoothing", 0)
    case.audit(*capped, "--initial-epsilon", 0.01)


@pytest.mark.parametrize("scale", [1e-100, 1e100])
def test_the_scale_does_not_matter(mirls, scale):
    case = Case(mirls, scale=scale)
    case.audit(*case.run())
    case.audit(*case.run(at=2, unweigh=left_weights), status=1).assert_first("audit.step", 2)


def test_matlab_files_and_folders(case, mirls):
    iterates, epsilon = case.run()
    scipy.io.savemat(mirls.folder / "run.mat", {"X": iterates.transpose(1, 2, 0), "eps": epsilon})
    (mirls.folder / "run").mkdir()
    for k, x in enumerate(iterates):
        np.savetxt(mirls.folder / f"run/x{k}.csv", x, delimiter=",")
    np.savetxt(mirls.folder / "run/epsilon.csv", epsilon[:-1])
    assert audit(mirls, "problem.npz", "run.mat").claims["audit.smoothing"]["trials"] == 12
    assert audit(mirls, "problem.npz", "run").claims["audit.smoothing"]["trials"] == 11


def test_the_rates_hold_where_they_apply(proved):
    report = proved.audit(*example.irls(proved.sensing, proved.y, 1))
    assert set(report.claims) == ALGORITHM | RATES
    assert "Proved" in report.notes


def test_a_run_that_stands_still_breaks_the_rates(proved):
    iterates, _ = proved.run()
    report = proved.audit(iterates[[0, 0]], None, "--weights", "left", status=1)
    assert report.failed["thm3.gap"] == report.failed["thm4.gap"] == 1
    assert "Theorem 5, because the weights are not harmonic" in report.notes
    assert proved.audit(iterates[[0, 0]], status=1).failed["thm5.gap"] == 1


def test_a_run_that_leaves_breaks_the_error_bounds(mirls):
    for tail, broken in (0.0, {"thm3.error", "thm5.error"}), (1e-3, {"thm4.error", "thm4.floor"}):
        case = Case(mirls, shape=(11, 14), count=153, tail=tail)
        iterates, _ = case.run()
        assert broken <= set(case.audit(iterates[:6]).claims)
        iterates[5] += 100 * case.kernel[0]
        failed = case.audit(iterates[:6], status=1).failed
        assert {failed[claim] for claim in broken} == {5}


def test_theorems_that_do_not_apply_are_named(proved):
    iterates, _ = proved.run()
    proved.save()
    assert "Theorem 5, because the problem has no truth" in proved.audit(iterates[:4]).notes
    proved.save(truth=2 * proved.truth)
    assert "the truth does not meet the measurements" in proved.audit(iterates[:4]).notes


def test_one_iterate_is_no_answer_unless_the_run_ends_there(case):
    iterates, epsilon = case.run()
    report = case.audit(iterates[:1], epsilon[:1], status=3)
    assert report.claims["audit.step"]["verdict"] == "inconclusive"
    case.y = 0 * case.y
    case.save()
    assert "returns X(0)" in case.audit(0 * iterates[:1], np.zeros(1)).notes


def test_threads_change_nothing(case, mirls):
    one = case.audit(*case.run(at=6, unweigh=left_weights), status=1)
    flags = ("--iterates", "run.npz", "--rank", 1, "--threads", 2)
    two = Report(mirls.json("audit", "problem.npz", *flags, status=1))
    assert (one.failed, one.notes) == (two.failed, two.notes)
    assert json.loads((mirls.folder / "mirls-report/report.json").read_text())["verdict"] == "fail"


def test_bad_input(case, mirls):
    iterates, epsilon = case.run()

    def refusal(rank=1, **arrays):
        np.savez(mirls.folder / "run.npz", **arrays)
        return mirls("audit", "problem.npz", "--iterates", "run.npz", "--rank", rank, status=2).stderr

    assert "12 iterates but 5 values" in refusal(iterates=iterates, epsilon=epsilon[:5])
    assert "shapes disagree" in refusal(iterates=iterates[:, :4])
    assert "rank estimate 9" in refusal(9, iterates=iterates)
    assert "--iterates" in mirls("audit", "problem.npz", "--rank", 1, status=2).stderr
