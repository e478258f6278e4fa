"""mirls generate."""

import numpy as np
import pytest

SHAPE = ("--rows", 7, "--cols", 9, "--rank", 2, "--oversampling", 1.5)


@pytest.mark.parametrize("model", ["rank-one", "dense", "completion"])
def test_the_measurements_are_those_of_the_truth(mirls, model):
    result = mirls.json("generate", "--model", model, *SHAPE, "--output", "p")
    arrays = {path.stem: np.load(path) for path in (mirls.folder / "p").glob("*.npy")}
    truth = arrays["truth"]
    assert result["measurements"] == 48
    assert truth.shape == (7, 9) and np.linalg.matrix_rank(truth) == 2
    if model == "completion":
        seen = ~np.isnan(arrays["observed"])
        measured, y = truth[seen], arrays["observed"][seen]
    elif model == "dense":
        measured, y = np.einsum("lij,ij->l", arrays["sensing"], truth), arrays["y"]
    else:
        measured = np.einsum("li,ij,lj->l", arrays["left"], truth, arrays["right"])
        y = arrays["y"]
    assert y.shape == (48,)
    np.testing.assert_allclose(y, measured, atol=1e-12)


def test_all_bits_of_the_seed_select_the_problem(mirls):
    def draw(*seed):
        assert "48 rank-one" in mirls("generate", *SHAPE, *seed, "--output", "p.npz").stdout
        return np.load(mirls.folder / "p.npz")["y"].tobytes()

    assert draw() == draw("--seed", 1) != draw("--seed", 2**63 + 1)


@pytest.mark.parametrize(
    "arguments, cause",
    [
        ("--rows 3 --cols 4 --rank 4", "the rank must lie"),
        ("--rows 3 --cols 4 --rank 1 --model completion", "do not fit"),
        ("--rows 3 --cols 4 --rank 1 --oversampling 0.01", "no measurement"),
        ("--rows 100000 --cols 100000 --rank 1", "limit"),
        ("--rows 3 --rank 1", "--cols"),
    ],
)
def test_bad_requests_name_their_cause_and_write_nothing(mirls, arguments, cause):
    assert cause in mirls("generate", *arguments.split(), "--output", "p", status=2).stderr
    assert not list(mirls.folder.iterdir())
