"""A report loses the files that it no longer has, a user loses none, and no two files have one name."""

import shutil

import pytest

from mpkpc.experiment.config.schema import validate_experiment
from mpkpc.experiment.report import outputs, write_all
from mpkpc.experiment.report.tables import build_tables
from tests.experiment.report.made_up import like_the_paper, make_results, solved


def config(*names, value=3):
    sweeps = [{"name": name, "over": "items", "values": [value], "correlations": ["weak"]} for name in names]
    return {"sweeps": sweeps, "seeds": 1, "solvers": ["dp"]}


def write(directory, *names):
    make_results(directory, config(*names), lambda *run: solved(5))
    write_all(directory, ["tables", "plots"])


def files(directory):
    return {path.relative_to(directory).as_posix() for path in directory.glob("[tp]*/*")}


def current(directory, *names):
    experiment = validate_experiment({"name": "made-up", **config(*names)})
    paths = outputs.table_paths(directory, outputs.table_names(experiment))
    paths += outputs.plot_paths(directory, outputs.plot_names(experiment))
    return {path.relative_to(directory).as_posix() for path in paths}


@pytest.fixture(scope="module")
def _written_once(tmp_path_factory):
    directory = tmp_path_factory.mktemp("report")
    make_results(directory, config("old", "joint_test"), lambda *run: solved(5))
    write_all(directory, ["tables", "plots"])
    return directory


@pytest.fixture
def report(_written_once, tmp_path):
    return shutil.copytree(_written_once, tmp_path / "report")


@pytest.mark.slow
def test_a_renamed_sweeps_files_go_and_a_users_stay(report):
    users = {
        "tables/notes.csv",
        "plots/mine_time.png",
        "tables/old.xlsx",
        "tables/old.md",
        "plots/old_time.pdf",
    }
    for name in users:
        (report / name).write_text("mine")
    for name in ("tables/old.tex", "tables/old.csv", "plots/old_time.png"):
        users.add(name.replace("old", "backup"))
        shutil.copy(report / name, report / name.replace("old", "backup"))
    (report / "plots/old_optimum.png").unlink()
    (report / "plots/old_optimum.png").symlink_to("backup_time.png")
    write(report, "Old_2")
    assert files(report) == current(report, "Old_2") | users | {"plots/old_optimum.png"}


@pytest.mark.slow
def test_an_edited_table_stays_and_a_change_of_case_leaves_one_table(report):
    with (report / "tables/joint_test.csv").open("a") as table:
        table.write("my own row\n")
    make_results(report, config("OLD"), lambda *run: solved(5))
    write_all(report, ["tables"])
    tables = {name.lower() for name in current(report, "OLD") if name.startswith("tables")}
    assert sorted(name.lower() for name in files(report) if name.startswith("tables")) == sorted(
        [*tables, "tables/joint_test.csv"]
    )


@pytest.mark.slow
@pytest.mark.parametrize("text", ["{", "[]", '{"format": 1, "files": 3}', '{"format": 2}', None])
def test_a_damaged_or_missing_list_removes_nothing(report, text):
    before = files(report)
    (report / ".written/tables.json").unlink()
    if text:
        (report / ".written/tables.json").write_text(text)
    make_results(report, config("new"), lambda *run: solved(5))
    write_all(report, ["tables"])
    assert before < files(report)


@pytest.mark.parametrize("value", [3, 100], ids=["no row of the paper", "a row of the paper"])
def test_no_sweep_can_take_the_name_of_another_file(value):
    """Every name that the report uses is tried as a sweep's, in both cases."""
    plain = validate_experiment({"name": "a", "instances": ["a.csv"], **config("a", value=100)})
    for used in [*outputs.table_names(plain), *outputs.plot_names(plain), "a.csv"]:
        for name in (used, used.upper()):
            if name.lower() == "a":
                continue
            experiment = validate_experiment({"name": "a", **config("a", name, value=value)})
            assert len(outputs.sweep_tables(experiment)) == 2
            for names in (outputs.table_names(experiment), outputs.plot_names(experiment)):
                assert len({each.lower() for each in names}) == len(names), name


def test_a_sweep_gives_way_only_to_a_table_that_the_report_has(tmp_path):
    tables = build_tables(make_results(tmp_path, config("joint_test", value=100), like_the_paper))
    assert tables["joint_test+sweep"].title.startswith("Binary")
    assert "tested together" in tables["joint_test"].title
    assert "tables/joint_test+sweep.csv" in write_all(tmp_path, [])[0]
    tables = build_tables(make_results(tmp_path, config("joint_test"), lambda *run: solved(5)))
    assert tables["joint_test"].title.startswith("Binary")
