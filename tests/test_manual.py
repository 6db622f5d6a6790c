"""The manual's examples run, and print what it shows. Three dots stand for any text."""

import doctest
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

from mpkpc.cli import main
from mpkpc.experiment.config.loading import experiment_from
from mpkpc.experiment.config.worklist import Worklist
from tests.manual import PAGES, ROOT, assert_doctest_passes, blocks

# A command that takes minutes, or needs a cluster or a network, is only planned. The first match counts.
STAND_INS = {
    r"(mpkpc run .*--rulegraph.*) \| dot .*": r"\1 | grep digraph",
    r"mpkpc run examples/seasons.yaml.*": r"\g<0> --config seeds=1 time_limit=0.2",
    r"mpkpc run (?!examples/).*": r"\g<0> --dry-run",
    r"snakemake .*": r'\g<0> --snakefile "$CHECKOUT/Snakefile" --dry-run',
    r"make .*": r'\g<0> --directory "$CHECKOUT" --dry-run',
    r"(python -m benchmarks\b.*?)( --baseline \S+(.*))?": r'cd "$CHECKOUT" && \1\3 --help',
    r"(pip install|git clone|cd|source) .*": "",  # tests/workflow/check-install.sh installs
}
FAILING = re.compile(r"(?m)^(mpkpc: error|failed):")
# Whether these notes appear depends on the machine's load and on its cache of compiled kernels.
NOTES_ON_WAITING = re.compile(r"(?m)^mpkpc: note: (not proven after|no selection or bound yet|.*compil).*\n")


def pages_with(*languages):
    return [page for page in PAGES if any(language in languages for language, _ in blocks(page))]


@pytest.fixture(autouse=True)
def in_a_folder_with_the_examples(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    monkeypatch.setenv("CHECKOUT", str(ROOT))
    main(["init"])


def run(command, succeeds=True):
    command = re.sub(r"\s+#.*", "", command.replace("\\\n", ""))
    for pattern, stand_in in STAND_INS.items():
        if match := re.fullmatch(pattern, command):
            command = match.expand(stand_in)
            break
    done = subprocess.run(
        ["bash", "-o", "pipefail", "-c", command],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        timeout=900,
    )
    assert (done.returncode == 0) == succeeds, f"$ {command}\n{done.stdout}"
    return NOTES_ON_WAITING.sub("", done.stdout)


def assert_prints(printed, shown):
    printed, shown = (re.sub("(?m)^Time .*", "Time", text.strip()) for text in (printed, shown))
    if not doctest.OutputChecker().check_output(shown, printed, doctest.ELLIPSIS):
        assert printed == shown


def test_no_example_is_in_a_language_that_these_tests_skip():
    """`text` is pseudocode, or lines that the commands before it print."""
    assert {language for page in PAGES for language, _ in blocks(page)} <= {
        *("console", "sh", "python", "yaml", "snakemake", "text")
    }


@pytest.mark.slow
@pytest.mark.parametrize("page", pages_with("console", "sh"))
def test_commands(page):
    if "$ cc " in PAGES[page] and not shutil.which("cc"):
        pytest.skip("there is no C compiler")
    printed = None
    for language, text in blocks(page):
        if language == "console":
            for command, shown in re.findall(r"(?ms)^\$ (.*?)(?<!\\)\n(.*?)(?=^\$ |\Z)", text):
                assert_prints(run(command, succeeds=not FAILING.search(shown)), shown)
        elif language == "text" and printed:
            assert set(text.splitlines()) - set(printed.splitlines()) <= {"..."}
        commands = re.split(r"(?<!\\)\n", text.strip()) if language == "sh" else []
        printed = "".join(map(run, commands))


@pytest.mark.usefixtures("in_this_process")
@pytest.mark.parametrize("page", pages_with("python"))
def test_python(page, capsys):
    """Outside a session, a comment shows what its line prints."""
    assert_doctest_passes(PAGES[page], page)
    for code in (text for language, text in blocks(page) if language == "python" and ">>>" not in text):
        exec(code, {})
        assert set(re.findall(r"(?m)^print\(.*\)  # (.*)", code)) <= set(capsys.readouterr().out.splitlines())


@pytest.mark.parametrize("page", pages_with("yaml"))
def test_configs(page):
    Path("my_solver.py").write_text("".join(text for language, text in blocks(page) if language == "python"))
    for file in map(Path, ["build/solver", "helpers/search.py"]):
        file.parent.mkdir()
        file.touch()
    for config in (yaml.safe_load(text) for language, text in blocks(page) if language == "yaml"):
        experiment = experiment_from(config)
        assert len({solve.setup.key for solve in Worklist(experiment).solves}) == len(experiment.solvers)


@pytest.mark.slow
@pytest.mark.parametrize("page", pages_with("snakemake"))
def test_snakefiles(page):
    Path("data").mkdir()
    shutil.copy("examples/capital-plan.csv", "data/plan.csv")
    for snakefile in (text for language, text in blocks(page) if language == "snakemake"):
        Path("Snakefile").write_text(snakefile)
        assert "study_solve_pruned" in run("python -m snakemake --dry-run --cores 1")


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_to_files_and_headings(page):
    def leads_somewhere(target, heading):
        path = (ROOT if page == "README.md" else ROOT / "docs") / (target or page)
        if not (heading and path.exists()):
            return path.exists()
        titles = re.findall("(?m)^#+ (.*)", path.read_text("utf-8"))
        return heading in [re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in titles]

    links = re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", PAGES[page])
    assert [link for link in links if not leads_somewhere(*link)] == []
