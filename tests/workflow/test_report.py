"""The report's jobs, and Snakemake's own report of them."""

import json

import pytest
import yaml

from mpkpc.experiment.config.loading import load_experiment
from mpkpc.experiment.report import outputs
from tests.workflow.test_slurm import run_on_slurm, submitted

pytestmark = pytest.mark.slow


def rename_sweep(project, name):
    path = project.folder / "tiny.yaml"
    config = yaml.safe_load(path.read_text())
    config["sweeps"][0]["name"] = name
    path.write_text(yaml.safe_dump(config))


def test_a_renamed_sweep_leaves_no_file_and_snakemake_reports_the_rest(finished, checkout):
    run, directory = ["mpkpc", "run", "tiny.yaml", "--cores", "2"], finished.results / "tiny"
    finished.call(*run)
    assert len([*directory.glob("*/few*")]) == 11
    (directory / "tables/notes.csv").write_text("mine")
    rename_sweep(finished, "renamed")
    finished.call(*run)
    assert [*directory.glob("*/few*")] == finished.take_calls() == []
    assert (directory / "tables/notes.csv").exists()

    finished.call(*run, "--report", "snakemake.html")
    page = (finished.folder / "snakemake.html").read_text(encoding="utf-8")
    for name in ("renamed.csv", "renamed_time.png", "solvers.tex", "report.html"):
        assert name in page
    assert (checkout / "workflow/report/memory_plot.rst").read_text().strip()[:25] in page


def test_every_table_and_plot_has_a_caption(project, checkout):
    """Snakemake reads a caption only for --report, and only if the experiment has that table."""
    project.configure(sweeps=["table1"], instances=["plan.csv"])
    experiment = load_experiment([project.folder / "tiny.yaml"], [])
    captions = {f"{name.replace('table1', 'sweep')}_table" for name in outputs.table_names(experiment)}
    captions |= {f"{name.removeprefix('table1_')}_plot" for name in outputs.plot_names(experiment)}
    assert {path.stem for path in checkout.glob("workflow/report/*.rst")} == {
        *captions,
        "page",
        "document",
        "workflow",
    }


def test_a_partial_report_loses_a_renamed_sweeps_files_and_keeps_a_users(finished):
    directory = finished.results / "tiny/partial"
    finished.call("mpkpc", "report", "tiny.yaml")
    (directory / "plots/mine.png").write_text("mine")
    rename_sweep(finished, "renamed")
    finished.call("mpkpc", "report", "tiny.yaml")
    assert [len([*directory.glob(f"*/{name}*")]) for name in ("few", "renamed", "mine")] == [0, 11, 1]


def test_an_old_records_proof_after_the_limit_is_reported_as_a_time_out(finished):
    path = finished.record(2)
    record = json.loads(path.read_text())
    assert record["status"] == "optimal"
    path.write_text(json.dumps(record | {"format_version": 2, "seconds": record["time_limit"] + 0.8}))
    finished.call("mpkpc", "report", "tiny.yaml")
    assert [row["scripted_solved"] for row in finished.rows("tiny/partial/tables/few.csv")] == ["1", "0", "1"]


@pytest.mark.slurm
def test_the_report_is_written_on_the_submit_host(finished):
    """On a node, the plots would ask for more cores than it may have."""
    finished.call("mpkpc", "init")
    assert submitted(run_on_slurm(finished)) == []
    assert (finished.results / "tiny/report.html").exists()
