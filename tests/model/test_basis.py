import numpy as np
import pytest

from tpxl.model.basis import completed
from tpxl.model.forest import Forest


@pytest.mark.parametrize("dtype", [np.int8, np.int64, np.float64, object])
def test_zeros_go_where_kruskal_s_algorithm_puts_them(dtype):
    rng = np.random.default_rng(0)
    for _ in range(100):
        m, n = rng.integers(1, 8, 2).tolist()
        costs, forest = rng.integers(0, 4, (m, n)).astype(dtype), Forest(m + n)
        cells = [divmod(cell, n) for cell in rng.permutation(m * n).tolist()]
        flows = {cell: 1 for cell in cells[: rng.integers(m + n)] if forest.join(cell[0], m + cell[1])}
        order = cells[-1:] + sorted(cells, key=lambda cell: (costs[cell], cell))
        zeros = {cell: 0 for cell in order if forest.join(cell[0], m + cell[1])}
        assert completed(flows, costs, iter(cells[-1:])) == flows | zeros
