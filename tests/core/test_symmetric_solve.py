"""The factorisation of the full-wave equations, against LAPACK."""

import numpy as np
import pytest

from pifa_fast import _core
from support import assert_close, every_runtime


@pytest.mark.slow
@pytest.mark.parametrize(
    ("size", "count"), [(1, 1), (7, 3), (49, 4), (150, 8), (333, 21), (1001, 2)]
)
@pytest.mark.parametrize("kind", ["real", "complex"])
def test_an_indefinite_matrix_is_solved_on_every_path(kind, size, count):
    parts = np.random.default_rng(size).normal(size=(size, size + count, 2))
    numbers = parts @ ([1, 0.0] if kind == "real" else [1, 1j])
    matrix, columns = numbers[:, :size], numbers[:, size:].copy()
    matrix = matrix + matrix.T + np.diag(5 * np.sqrt(size) * (-1) ** np.arange(size))
    expected = np.linalg.solve(matrix, columns)
    for _ in every_runtime((1, 3)):
        assert_close(
            getattr(_core, f"solve_{kind}_symmetric")(np.triu(matrix), columns), expected, 1e-12
        )


@pytest.mark.parametrize(("size", "count"), [(1, 1), (47, 3), (150, 17), (333, 2)])
def test_the_factors_of_a_sweep_solve_it_too(size, count):
    numbers = np.random.default_rng(size).normal(size=(size, size + count))
    matrix, columns = numbers[:, :size], numbers[:, size:].copy()
    matrix = matrix + matrix.T + np.diag(5 * np.sqrt(size) * (-1) ** np.arange(size))
    expected = np.linalg.solve(matrix, columns)
    for _ in every_runtime((1, 3)):
        assert_close(_core.solve_in_tiles(np.tril(matrix), columns), expected, 1e-12)


def test_a_singular_matrix_is_refused():
    with pytest.raises(RuntimeError, match="singular"):
        _core.solve_real_symmetric(np.ones((3, 3)), np.ones((3, 1)))
