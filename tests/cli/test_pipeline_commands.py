"""The arguments of `run`, `status`, `report` and `init`. tests/workflow runs them for real."""

import pytest

from mpkpc.cli import main
from mpkpc.experiment.config.shipped import find_config


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("SNAKEMAKE_PROFILE", raising=False)


@pytest.mark.parametrize(
    ("given", "passed_on"),
    [
        ("", "--cores all"),
        ("--cores 2", "--cores 2"),
        ("-n -c2", "-n -c2"),
        ("smoke -n", "--cores all -n --configfile SMOKE"),
        ("smoke --profile p", "--profile p --configfile SMOKE"),
        ("smoke target --config seeds=1 -j 2", "target -j 2 --configfile SMOKE --config seeds=1"),
        ("--configfile SMOKE -c 1", "-c 1 --configfile SMOKE"),
        ("--config seeds=1 time_limit=2 -c 1", "-c 1 --config seeds=1 time_limit=2"),
    ],
)
@pytest.mark.slow
def test_run_passes_snakemakes_options_on(monkeypatch, given, passed_on):
    def words(text):
        return [str(find_config("smoke")) if word == "SMOKE" else word for word in text.split()]

    commands = []
    monkeypatch.setattr("os.execv", lambda program, command: commands.append(command))
    main(["run", *words(given)])
    (command,) = commands
    assert command[command.index("--snakefile") + 2 :] == words(passed_on)


@pytest.mark.parametrize("command", ["run", "status", "report"])
@pytest.mark.parametrize(
    ("words", "message"),
    [(["papr"], "neither a config file nor"), (["smoke", "--config", "sedes=1"], "sedes: unknown key")],
)
def test_a_wrong_experiment_is_bad_input(capsys, command, words, message):
    assert main([command, *words]) == 2
    assert message in capsys.readouterr().err


def test_before_any_run_all_is_pending_and_there_is_no_report(capsys, tmp_path):
    assert main(["status", "paper", "--config", "seeds=1"]) == 0
    printed = capsys.readouterr().out
    assert "0 of 108 solves" in printed
    assert printed.endswith("mpkpc run paper --config seeds=1\n")
    assert main(["report"]) == 2
    assert list(tmp_path.iterdir()) == []


def test_init_copies_a_working_config_and_never_overwrites(capsys, tmp_path):
    assert main(["init"]) == 0
    assert main(["status", "experiment.yaml"]) == 0
    assert "my-experiment: 0 of 504" in capsys.readouterr().out
    assert list(tmp_path.glob("examples/*.csv"))
    keys = (tmp_path / "experiment-keys.md").read_text()
    assert "| `max_total_capacity` |" in keys and "Stored formats" not in keys

    profile = tmp_path / "profiles/slurm/config.yaml"
    assert "executor: slurm" in profile.read_text()
    profile.write_text("edited")
    assert main(["init"]) == 0
    assert profile.read_text() == "edited"
