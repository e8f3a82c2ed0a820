import signal
import subprocess
import sys

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")
# A shell's background job ignores SIGINT, and the commands under test would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture
def cli():
    """Runs the real command, and checks its exit status."""

    def run(*arguments, status=0, **options):
        command = [sys.executable, "-m", "dualcount", *map(str, arguments)]
        result = subprocess.run(command, capture_output=True, text=True, timeout=600, **options)
        assert "Traceback" not in result.stderr
        assert result.returncode == status, result.stderr or result.stdout
        return result

    return run


@pytest.fixture
def hard_file(tmp_path):
    """Twenty pigeons in nineteen holes: far beyond any search by resolution."""
    holes = range(19)
    pigeons = [[19 * pigeon + hole + 1 for hole in holes] for pigeon in range(20)]
    pairs = [[-a[h], -b[h]] for a in pigeons for b in pigeons if a < b for h in holes]
    lines = [" ".join(map(str, [*clause, 0])) for clause in pigeons + pairs]
    path = tmp_path / "pigeons.cnf"
    path.write_text("\n".join([f"p cnf 380 {len(lines)}", *lines]))
    return path
