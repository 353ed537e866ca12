import shlex
import subprocess
import sysconfig
from pathlib import Path

import pytest


@pytest.fixture
def program():
    return Path(sysconfig.get_path("scripts")) / "kappasat"


@pytest.fixture
def command(program, tmp_path):
    """Runs the installed command in a scratch folder, with no Rust on the path."""

    def run(arguments, status=0):
        line = [program, *shlex.split(arguments)]
        done = subprocess.run(
            line, cwd=tmp_path, env={"PATH": ""}, capture_output=True, encoding="utf-8", check=False
        )
        assert done.returncode == status, done.stderr
        return done

    return run
