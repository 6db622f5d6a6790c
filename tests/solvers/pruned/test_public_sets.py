"""A quick sample of other people's instances, against their published optima."""

import pytest

import mpkpc
from benchmarks.public_files import read_set
from tests.edge_cases import SHARED

FOLDER = SHARED / "public"
EVERY = 7


@pytest.mark.slow
@pytest.mark.usefixtures("compiled")
@pytest.mark.skipif(not FOLDER.is_dir(), reason="the public instance sets are not beside the checkout")
@pytest.mark.parametrize(
    "name", ["pisinger_small", "pisinger_hard", "pisinger_large", "pisinger_periods", "discounted", "jooken"]
)
def test_sample_is_proven_at_the_published_optimum(name):
    cases = list(read_set(FOLDER / f"{name}.jsonl.gz", EVERY))
    assert cases
    for case in cases:
        result = mpkpc.solve(case.instance, case.variant, time_limit=10)
        assert result.objective <= case.optimum <= result.bound, case.name
        assert result.status == "optimal", case.name
