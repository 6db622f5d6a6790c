"""The public sets, from small files in their authors' formats."""

import numpy as np
import pytest

import mpkpc
from benchmarks.__main__ import main
from benchmarks.public_files import Case, find_sets, sample_names
from benchmarks.releases import Solved
from benchmarks.suite import public_sets
from tests.edge_cases import SHARED

THREE_ITEMS = mpkpc.Instance([0, 0, 0], [6, 10, 5], [11, 19, 8], [15])
DISCOUNTED = """
******* 2 instances of D{0-1}KP ********
IDKP1:
The diemnsion is d=3*2,  the cubage of knapsack is 9.
The profit of itmes are:
1,2,3,4,5,9,
The weight of itmes are:
2,3,4,3,4,5,


IDKP2:
The dimension is d=3*1, the cubage of knapsack is 4.
The profit of items are:
1,2,3.
The weight of items are:
3,4,5.
"""


def pisinger(name, instance, selected):
    rows = zip(instance.profits, instance.weights, strict=True)
    lines = [name, f"n {len(instance.weights)}", f"c {instance.capacities[0]}"]
    lines += [f"z {instance.profits[selected].sum()}", "time 0.00"]
    lines += [f"{item + 1},{p},{w},{int(item in selected)}" for item, (p, w) in enumerate(rows)]
    return "\n".join([*lines, "-----", "", ""])


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, newline="\r\n")


def read(folder, *arguments):
    return {name: list(cases) for name, cases in find_sets(folder, *arguments).items()}


@pytest.fixture
def folder(tmp_path):
    for stem in ("knapPI_1_3_1000", "knapPI_1_3_100000", "knapPI_11_3_1000"):
        text = "".join(pisinger(f"{stem}_{number}", THREE_ITEMS, [1, 2]) for number in (1, 2))
        write(tmp_path / "archive" / f"{stem}.csv", text)
    for name in ("solved", "open"):
        write(tmp_path / "repository/problemInstances" / name / "test.in", "3\n0 11 6\n1 19 10\n2 8 5\n15\n")
    write(tmp_path / "repository/optima.csv", "name,optimum\nsolved,27\nopen,-1\n")
    write(tmp_path / "idkp1-10.txt", DISCOUNTED)
    write(tmp_path / "optima.csv", "name,optimum\nIDKP1,12\n")
    return tmp_path


def test_each_format(folder):
    sets = read(folder)
    stems = {"small": "knapPI_1_3_1000", "large": "knapPI_1_3_100000", "hard": "knapPI_11_3_1000"}
    for size, stem in stems.items():
        assert sets[f"pisinger_{size}"] == [(f"{stem}_{n}", THREE_ITEMS, "binary", 27) for n in (1, 2)]
    assert sets["jooken"] == [("open", THREE_ITEMS, "binary", None), ("solved", THREE_ITEMS, "binary", 27)]
    first = mpkpc.Instance([0, 0, 0, 1, 1, 1], [2, 3, 4, 3, 4, 5], [1, 2, 3, 4, 5, 9], [9, 0])
    second = mpkpc.Instance([0, 0, 0], [3, 4, 5], [1, 2, 3], [4])
    assert sets["discounted"] == [
        ("IDKP1", first, "multiple-choice", 12),
        ("IDKP2", second, "multiple-choice", None),
    ]


def test_only_wanted_names_are_read(folder):
    wanted = {"knapPI_11_3_1000_2", "IDKP2", "solved"}
    assert {case.name for cases in read(folder, wanted.__contains__).values() for case in cases} == wanted


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("idkp1-10.txt", "d=3*1,", "d=1,", "only 1 instances can be read"),
        ("idkp1-10.txt", "3,4,5.", "3,4.", "need an entry per item"),
        ("archive/knapPI_1_3_1000.csv", "z 27", "z 28", "does not earn its optimum"),
        ("archive/knapPI_1_3_1000.csv", "c 15", "15", "not in its set's format"),
    ],
)
def test_a_damaged_file_is_refused(folder, file, old, new, message):
    write(folder / file, (folder / file).read_text().replace(old, new))
    with pytest.raises(mpkpc.InputError, match=message):
        read(folder)


def test_dealing_into_periods_keeps_the_items_and_the_optimum(tmp_path):
    weights, profits = np.random.default_rng(0).integers(1, 1000, (2, 200))
    whole = mpkpc.Instance([0] * 200, weights, profits, [30_000])
    best = mpkpc.solve(whole)
    write(tmp_path / "knapPI_2_200_1000.csv", pisinger("knapPI_2_200_1000_30", whole, best.selected))
    [(name, dealt, _, optimum)] = read(tmp_path)["pisinger_periods"]
    assert name == "knapPI_2_200_1000_30_20_periods" and name in sample_names()
    assert sorted(zip(dealt.weights, dealt.profits, strict=True)) == sorted(
        zip(weights, profits, strict=True)
    )
    assert np.bincount(dealt.periods).tolist() == [10] * 20 and dealt.capacities.sum() == 30_000
    assert optimum == best.objective == mpkpc.solve(dealt).objective


@pytest.mark.skipif(
    not (SHARED / "public").is_dir(), reason="the public instance sets are not beside the checkout"
)
def test_the_sample_and_the_dealing_are_those_that_were_measured(tmp_path):
    cases = {case.name: case for cases in read(SHARED / "public").values() for case in cases}
    assert set(cases) == sample_names()
    whole = cases["knapPI_2_200_10000_30"]
    text = pisinger(whole.name, whole.instance, mpkpc.solve(whole.instance).selected)
    write(tmp_path / "knapPI_2_200_10000.csv", text)
    assert read(tmp_path)["pisinger_periods"] == [cases[f"{whole.name}_20_periods"]]


@pytest.mark.parametrize(
    ("optimum", "run", "is_fault"),
    [
        (27, ("optimal", 27, 27), False),
        (28, ("optimal", 27, 27), True),
        (27, ("time_limit", 27, 28), True),
        (None, ("optimal", 27, 27), False),
        (None, ("time_limit", 27, 28), True),
    ],
)
def test_what_counts_as_a_fault(optimum, run, is_fault):
    case = Case("three", THREE_ITEMS, "binary", optimum)
    assert bool(public_sets.fault(case, Solved(*run))) == is_fault


@pytest.mark.slow
def test_the_command_runs_the_authors_files(folder, capsys):
    assert main(["public_sets", str(folder), "--runs", "1"]) == 0
    assert capsys.readouterr().out.count("| 2 of 2 |") == 5
