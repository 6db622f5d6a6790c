"""The written report: the promised files, the partial mark in each, and users' text kept as text."""

import csv
import os
import re
import shutil
import subprocess
import sys
from html.parser import HTMLParser

import pytest

from mpkpc.cli import main
from mpkpc.experiment.report import outputs, write_all
from mpkpc.plans.display import inert
from tests.experiment.report.made_up import make_results, missing, solved, stopped

pytestmark = pytest.mark.slow

HOSTILE = '=<script>alert(1)</script> a_b & 50% $x^{$ #1 \\input{x} ~|*[y](z) `"é"`\n--'
LABEL = "=R&D <b>\N{GREEK SMALL LETTER LAMDA}"
CONFIG = {
    "sweeps": [{"name": "a_b.c", "over": "items", "values": [100, 200], "correlations": ["weak"]}],
    # Enough rows for a table that breaks across pages, each starting as an argument of \\ would.
    "instances": [{"file": "a.csv", "name": name} for name in (HOSTILE, *(f"[{i}]" for i in range(60)))],
    "solvers": [{"name": "dp", "label": LABEL}, {"name": "my_highs", "solver": "highs"}],
}


def outcome(cell, seed, solver):
    return [solved(9000 + seed, processor=HOSTILE), stopped(5, 9999), missing()][seed - 1]


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    directory = tmp_path_factory.mktemp("a report")
    own = [
        {
            "instance": HOSTILE,
            "solver": "dp",
            **solved(3, host=HOSTILE),
            "stat_" + HOSTILE: inert(HOSTILE) + "\x7f",
        },
        {"instance": inert(HOSTILE), "solver": "my_highs", **stopped(2, status="feasible", seconds=1)},
    ]
    make_results(directory, CONFIG, outcome, own)
    write_all(directory, processes=2)
    return directory


def names(folder):
    return sorted(path.name for path in folder.iterdir())


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.links, self.texts = set(), [], []
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.links += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, text):
        self.texts.append(text)


def test_every_table_and_plot_is_written_in_every_format(report):
    tables = ["a_b.c", "findings", "gaps", "growth", "instances", "joint_test", "pairs", "quality"]
    tables += ["replication", "solver_statistics", "solvers", "speedups"]
    plots = ["a_b.c_optimum", "a_b.c_time", "instances", "memory", "profile", "progress", "replication"]
    assert names(report / "tables") == [f"{name}.{kind}" for name in tables for kind in ("csv", "md", "tex")]
    assert names(report / "plots") == [f"{name}.{kind}" for name in plots for kind in ("pdf", "png")]


def test_every_table_and_the_page_are_marked_partial(report):
    for path in [*(report / "tables").iterdir(), report / outputs.PAGE]:
        assert re.search(r"PARTIAL: 4 of the experiment.{1,5}s 14 runs", path.read_text(encoding="utf-8")), (
            path
        )


def test_the_page_is_self_contained_and_has_the_paper_last(report):
    page = Page(report / outputs.PAGE)
    assert all(link.startswith(("#", "data:image/png")) for link in page.links)
    assert sum(link.startswith("data:") for link in page.links) == 7
    headings = re.findall("<h2.*?>(.*?)</h2>", (report / outputs.PAGE).read_text(encoding="utf-8"))
    assert [*headings[:2], *headings[-2:]] == ["Summary", "a_b.c", "The paper", "Provenance"]


def test_users_text_stays_text_in_the_page(report):
    page = Page(report / outputs.PAGE)
    assert not {"script", "b"} & page.tags
    assert {HOSTILE, LABEL} <= set(page.texts)
    assert not [text for text in page.texts if "'=" in text]


def test_users_text_stays_one_cell_in_markdown(report):
    lines = (report / "tables/instances.md").read_text(encoding="utf-8").splitlines()
    row = next(line for line in lines if "alert" in line)
    cell = re.split(r"(?<!\\)\|", row)[1].strip()
    assert re.sub(r"\\(.)", r"\1", cell) == HOSTILE.replace("\n", " ")
    assert not set(re.sub(r"\\.", "", cell)) & set("<>*_`[]$&")


def test_users_text_is_no_formula_in_a_spreadsheet(report):
    with (report / "tables/instances.csv").open(encoding="utf-8", newline="") as file:
        assert next(csv.DictReader(file))["instance"] == "'" + HOSTILE.replace("\n--", "\n'--")
    for path in report.glob("tables/*.csv"):
        with path.open(encoding="utf-8", newline="") as file:
            assert not [cell for row in csv.reader(file) for cell in row if re.search("(^|;) *=", cell)], path


@pytest.mark.skipif(
    not shutil.which("pdflatex") and not os.environ.get("CI"), reason="pdflatex is not installed"
)
def test_the_latex_document_compiles_and_fits_a_narrow_page_unscaled(report, tmp_path):
    shutil.copytree(report, tmp_path, dirs_exist_ok=True)
    tables = "".join(path.read_text(encoding="utf-8") for path in report.glob("tables/*.tex"))
    document = (report / outputs.DOCUMENT).read_text(encoding="utf-8")
    (tmp_path / "narrow.tex").write_text(re.sub(".*geometry.*", "", document), encoding="utf-8")
    command = ["pdflatex", "-interaction=nonstopmode", "-no-shell-escape", "-draftmode", "narrow.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout
    assert not re.findall("Overfull.*|.*too large.*", done.stdout)
    assert r"\begin{longtable}" in tables
    assert r"=R\&D \textless{}b\textgreater{}$\lambda$" in tables
    assert "resizebox" not in tables


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="Poppler is not installed")
def test_a_pdf_has_its_warning_and_its_font_but_no_title(report):
    path = report / "plots/profile.pdf"
    text = subprocess.check_output(["pdftotext", path, "-"], text=True)
    assert ("PARTIAL" in text, LABEL in text, "Performance profile" in text) == (True, True, False)
    assert b"/FontFile2" in path.read_bytes()
    assert b"/Type3" not in path.read_bytes()


def test_an_archive_rebuilds_the_same_tables_without_the_users_files(report, tmp_path, monkeypatch, capsys):
    for name in ("runs.csv", "experiment.json"):
        shutil.copy(report / name, tmp_path)
    monkeypatch.chdir(tmp_path)
    assert main(["report", "--from", "."]) == 0
    assert capsys.readouterr().out == "Done: open report.html\n"
    for path in [*report.glob("tables/*"), report / outputs.PAGE]:
        assert (tmp_path / path.relative_to(report)).read_bytes() == path.read_bytes(), path


@pytest.mark.parametrize(("others", "fault"), [([], "experiment.json"), (["smoke"], "give no other")])
def test_an_archive_needs_its_own_experiment(tmp_path, capsys, others, fault):
    assert main(["report", "--from", str(tmp_path), *others]) == 2
    assert fault in capsys.readouterr().err


def test_an_experiment_of_users_instances_alone_does_not_mention_the_paper(tmp_path):
    config = {"instances": ["plan.csv"], "solvers": ["pruned"]}
    make_results(tmp_path, config, None, [{"instance": "plan", "solver": "pruned", **solved(0, 0.0)}])
    assert write_all(tmp_path) == []
    assert names(tmp_path / "plots") == [
        f"{name}.{kind}" for name in ("instances", "memory", "profile", "progress") for kind in ("pdf", "png")
    ]
    assert not [text for text in Page(tmp_path / outputs.PAGE).texts if "paper" in text]


def test_a_plot_that_fails_in_another_process_fails_the_report(tmp_path):
    make_results(tmp_path, {"instances": ["plan.csv"], "solvers": ["pruned"]}, None)
    (tmp_path / "plots/memory.pdf").mkdir(parents=True)
    with pytest.raises(IsADirectoryError):
        write_all(tmp_path, ["plots"], processes=3)


def test_listing_the_outputs_imports_nothing_heavy():
    """Every start of Snakemake does it."""
    code = (
        "import sys, mpkpc.experiment.report.outputs; print({'numpy', 'pandas', 'scipy'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"
