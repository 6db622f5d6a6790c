"""The workflow as a module of a user's Snakefile, outside the checkout and so without its profile."""

import pytest

pytestmark = pytest.mark.slow

SNAKEFILE = """
import mpkpc

module study:
    snakefile: mpkpc.snakefile()
    config: config
    prefix: "my study"

use rule * from study as study_*

rule table:
    input: "rows.txt"
    output: "made/table.csv"
    shell: "(echo period,weight,profit,capacity; cat {input}) > {output}"

rule count:
    input: rules.study_collect.output.runs
    output: "count.txt"
    shell: "wc -l < {input:q} > {output}"
"""


def test_a_module_with_a_prefix_solves_a_file_that_the_users_rule_makes(project):
    (project.folder / "Snakefile").write_text(SNAKEFILE)
    (project.folder / "rows.txt").write_text("1,1,5,9\n2,2,6,9\n")
    project.configure(values=[1], instances=["made/table.csv"], verify=True)
    project.results = project.folder / "my study/my results"

    def run(*words):
        return project.call("snakemake", *words, "--cores", "2", "--configfile", "tiny.yaml")

    run("count.txt")
    assert project.take_calls() == [1, 2]
    assert int((project.folder / "count.txt").read_text()) == 3
    assert "Nothing to be done" in run("count.txt")

    (project.folder / "rows.txt").write_text("1,1,5,9\n2,2,7,9\n")
    run()
    assert project.take_calls() == [2]
    assert [(row["objective"], row["verdict"]) for row in project.rows()[1:]] == [("12", "optimal")]
    assert (project.results / "tiny/report.html").exists()
    assert not (project.folder / "my results").exists()

    (project.folder / "made/table.csv").unlink()
    run("count.txt", "--forcerun", "study_solve_own")
    assert project.take_calls() == [1, 2]


def test_two_modules_each_fill_their_own_folder_for_the_users_first_rule(project):
    first_rule = "rule both:\n    input: 'one/my results/tiny/runs.csv', 'two/my results/tiny/runs.csv'"
    modules = [
        f"module {name}:\n    snakefile: mpkpc.snakefile()\n    config: config\n    prefix: '{name}'\n"
        f"use rule * from {name} as {name}_*\n"
        for name in ("one", "two")
    ]
    (project.folder / "Snakefile").write_text("\n".join(["import mpkpc", first_rule, *modules]))
    project.configure(values=[1])
    project.call("snakemake", "--cores", "2", "--configfile", "tiny.yaml")
    assert project.take_calls() == [1, 1]
    for prefix in ("one", "two"):
        project.results = project.folder / prefix / "my results"
        assert len(project.rows()) == 1
        assert not (project.results / "tiny/report.html").exists()
