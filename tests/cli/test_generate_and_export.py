"""`mpkpc generate` writes what `mpkpc.generate` draws, and `mpkpc export` a model with the same optimum."""

import pytest

import mpkpc
from mpkpc.cli import main
from mpkpc.solvers.highs.options import configured_highs


@pytest.mark.parametrize("suffix", [".parquet", ".csv", ".tsv"])
@pytest.mark.parametrize("items", [0, 4])
def test_a_generated_file_reads_back(tmp_path, suffix, items):
    path = tmp_path / f"instance{suffix}"
    arguments = f"--correlation weak --periods 12 --items {items} --seed 7 --weight-range 1000"
    assert main(["generate", str(path), *arguments.split()]) == 0
    assert mpkpc.read_plan(path).instance == mpkpc.generate("weak", 12, items, 7, weight_range=1000)


def test_the_defaults_are_those_of_python(tmp_path):
    assert main(["generate", str(tmp_path / "instance.parquet")]) == 0
    assert mpkpc.read_instance(tmp_path / "instance.parquet") == mpkpc.generate()


@pytest.mark.parametrize("arguments", [["a.xlsx"], ["a.csv", "--periods", "0"]])
def test_a_wrong_argument_writes_nothing(tmp_path, monkeypatch, arguments):
    monkeypatch.chdir(tmp_path)
    assert main(["generate", *arguments]) == 2
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(("name", "model"), [("model.mps", "carry-over"), ("model.lp", "cumulative")])
@pytest.mark.parametrize(("variant", "optimum"), [("binary", 65), ("multiple-choice", 50)])
def test_highs_finds_the_optimum_of_an_exported_table(tmp_path, capsys, name, model, variant, optimum):
    table = tmp_path / "plan.csv"
    table.write_text("period,weight,profit\n1,0.1,1.5\n1,0.2,2\n1,0.4,9\n2,0.3,3\n")
    options = ["--capacity", "0.3", "--model", model, "--variant", variant]
    assert main(["export", str(table), str(tmp_path / name), *options]) == 0
    assert "10 times the table's profit" in capsys.readouterr().err

    highs = configured_highs({})  # HiGHS fixes its threads once in a process
    highs.readModel(str(tmp_path / name))
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(optimum)
