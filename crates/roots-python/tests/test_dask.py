"""Dask arrays."""

import dask.array as da
import numpy as np
import proved_roots as pr
import pytest
from distributed import Client, LocalCluster
from numpy.testing import assert_array_equal

STACK = np.random.default_rng(1).standard_normal((6, 500, 6))


def test_worker_processes_give_the_result_in_memory():
    lazy = pr.roots(da.from_array(STACK, chunks=(2, 300, 6)))
    options = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(n_workers=2, processes=True, **options) as cluster, Client(cluster):
        assert_array_equal(lazy.compute(), pr.roots(STACK))


@pytest.mark.parametrize("function", [pr.roots, pr.polyroots, pr.chebroots])
@pytest.mark.parametrize("given", [STACK[0, :40], STACK[0, 0]], ids=np.shape)
def test_a_split_last_axis_is_joined(function, given):
    lazy = function(da.from_array(given, chunks=4))
    assert (lazy.shape, lazy.dtype) == ((*given.shape[:-1], 5), np.complex128)
    assert_array_equal(lazy.compute(), function(given[None])[0])


def test_nothing_is_solved_before_it_is_asked_for():
    lazy = pr.roots(da.full((4, 3), np.nan))
    with pytest.raises(ValueError, match="not a finite number"):
        lazy.compute()


def test_a_bad_row_is_named_by_its_place_in_the_whole_array():
    stack = STACK.copy()
    stack[3, 420, 2] = np.nan
    for given in stack, da.from_array(stack, chunks=(2, 300, 6)):
        with pytest.raises(ValueError, match=f"polynomial {3 * 500 + 420}: coefficient 2"):
            np.asarray(pr.roots(given))
