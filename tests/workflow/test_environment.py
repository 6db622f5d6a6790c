"""environment.yml, which conda users install from."""

import re
import tomllib

import yaml


def test_conda_gets_the_dependencies_that_pip_does(checkout):
    """Conda's packages have no extras."""
    project = tomllib.loads((checkout / "pyproject.toml").read_text())["project"]
    for_pip = {re.sub(r"\[.*\]", "", dependency) for dependency in project["dependencies"]}
    for_conda = set(yaml.safe_load((checkout / "environment.yml").read_text())["dependencies"])
    assert for_conda == {f"python{project['requires-python']}", "pip", *for_pip}
