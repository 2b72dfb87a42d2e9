"""Prints each dependency of pyproject.toml, pinned to the lowest version that it allows."""

from pathlib import Path

import tomllib

settings = tomllib.loads(Path("pyproject.toml").read_text())
project = settings["project"]
for requirement in (
    *settings["build-system"]["requires"],
    *project["dependencies"],
    *project["optional-dependencies"]["test"],
):
    name, lowest = requirement.split(">=")
    print(f"{name}=={lowest}")
