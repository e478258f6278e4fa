#!/usr/bin/env python3
"""MatrixIRLS (Algorithm 1) in NumPy, saving its iterates for `mirls audit`.

mirls generate --model rank-one --rows 30 --cols 30 --rank 2 --oversampling 4.5 --output problem
python3 numpy_irls.py problem 2 run.npz
mirls audit problem --iterates run.npz --rank 2
"""

import argparse
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


def load(folder: Path) -> tuple[Array, Array]:
    """The m x d1 x d2 sensing matrices and y, from a dense or a rank-one problem."""
    y = np.load(folder / "y.npy").ravel()
    if (folder / "sensing.npy").exists():
        return np.load(folder / "sensing.npy"), y
    left, right = np.load(folder / "left.npy"), np.load(folder / "right.npy")
    return left[:, :, None] * right[:, None, :], y


def least_squares(sensing: Array, y: Array, unweighted: Array) -> Array:
    """X = W^-1 A* z with (A W^-1 A*) z = y, given W^-1 of each sensing matrix."""
    gram = sensing.reshape(len(y), -1) @ unweighted.reshape(len(y), -1).T
    return np.tensordot(np.linalg.solve(gram, y), unweighted, axes=1)


def smoothing(previous: float, x: Array, rank: int) -> float:
    """The l1 rule: the tail's nuclear norm over d, unless that is an increase."""
    sigma = np.linalg.svd(x, compute_uv=False)
    return min(previous, float(sigma[rank:].sum()) / len(sigma))


def factor(x: Array, epsilon: float) -> Array:
    """L_U = U diag(max(sigma, epsilon)) U^T, with sigma padded by zeros; L_V for x^T."""
    u, sigma, _ = np.linalg.svd(x, full_matrices=False)
    return (u * np.maximum(sigma - epsilon, 0)) @ u.T + epsilon * np.eye(len(x))


def unweigh(z: Array, x: Array, epsilon: float) -> Array:
    """W^-1(Z) = (L_U Z + Z L_V) / 2, for harmonic weights."""
    return (factor(x, epsilon) @ z + z @ factor(x.T, epsilon)) / 2


def irls(sensing: Array, y: Array, rank: int, limit: int = 100) -> tuple[Array, Array]:
    """The iterates X(0), X(1), ... and their epsilons."""
    iterates = [least_squares(sensing, y, sensing)]
    epsilons = [smoothing(np.inf, iterates[0], rank)]
    while len(iterates) <= limit and epsilons[-1] > 1e-12 * np.linalg.norm(iterates[-1]):
        iterates.append(least_squares(sensing, y, unweigh(sensing, iterates[-1], epsilons[-1])))
        epsilons.append(smoothing(epsilons[-1], iterates[-1], rank))
    return np.array(iterates), np.array(epsilons)


def main() -> None:
    parser = argparse.ArgumentParser(description="MatrixIRLS with harmonic weights.")
    parser.add_argument("problem", type=Path, help="a folder from `mirls generate`")
    parser.add_argument("rank", type=int)
    parser.add_argument("output", type=Path, help="a .npz file")
    arguments = parser.parse_args()
    iterates, epsilon = irls(*load(arguments.problem), arguments.rank)
    np.savez(arguments.output, iterates=iterates, epsilon=epsilon)


if __name__ == "__main__":
    main()
