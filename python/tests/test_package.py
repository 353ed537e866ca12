"""What the wheel brings besides the functions: the command, the docstrings and the manual's examples."""

import doctest
import importlib
import inspect
import json
import pkgutil
import re
from pathlib import Path

import kappasat
import pytest

ROOT = Path(__file__).parents[2]
ASKED = "--class left-ideal --op reverse -n 4 --target 9"


def test_the_command_keeps_its_exit_statuses(command):
    assert command("--version").stdout == f"kappasat {kappasat.__version__}\n"
    assert json.loads(command(f"search {ASKED} -k 3 --json").stdout)["status"] == "found"
    assert command(f"search {ASKED} -k 2", status=1).stdout.startswith("impossible")
    assert "error" in json.loads(command("search --json", status=2).stdout)
    command("max --class left --op reverse -n 14 -k 2 --timeout 0", status=3)


def test_job_scripts_name_the_command_and_not_the_interpreter(command, program, tmp_path):
    command(f"split {ASKED} -k 2 --jobs 2 --dir jobs")
    texts = [path.read_text(encoding="utf-8") for path in (tmp_path / "jobs").iterdir() if path.is_file()]
    assert {name for text in texts for name in re.findall(r"\|\| KAPPASAT=(.*)", text)} == {str(program)}


def test_the_examples_in_docstrings_run():
    names = ["kappasat", *(found.name for found in pkgutil.iter_modules(kappasat.__path__, "kappasat."))]
    results = [doctest.testmod(importlib.import_module(name)) for name in names]
    assert sum(result.attempted for result in results) > 5 and not any(result.failed for result in results)


def test_everything_public_has_a_docstring():
    things = [getattr(kappasat, name) for name in kappasat.__all__]
    members = [member for thing in things for name, member in vars(thing).items() if not name.startswith("_")]
    assert [thing for thing in things + members if not inspect.getdoc(thing)] == []


@pytest.mark.parametrize("page", ["README.md", "docs/library.md"])
def test_the_examples_in_the_manual_run(page, tmp_path, monkeypatch):
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL)
    assert blocks
    monkeypatch.chdir(tmp_path)
    exec("".join(blocks), {})  # noqa: S102
