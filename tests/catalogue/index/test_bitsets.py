import pytest

from reelgraph.catalogue.index.bitsets import members, set_of


@pytest.mark.parametrize("ids", [[], [0], [7, 8], [9000, 3, 3], list(range(0, 500, 3))])
def test_sparse_and_dense_sets_have_their_members(ids):
    assert set_of(ids) == sum(1 << id for id in set(ids))
    assert members(set_of(ids)) == sorted(set(ids))
