"""The quick part of benchmarks/mutations.py."""

import re
import subprocess
import sys
from pathlib import Path


def test_damaged_tables_are_read_rightly_or_flagged():
    benchmark = Path(__file__).parents[1] / "benchmarks" / "mutations.py"
    run = subprocess.run(
        [sys.executable, benchmark, "--count", "60", "--jobs", "1", "--verbose"], capture_output=True, text=True
    )
    assert run.returncode == 0, run.stdout + run.stderr
    counts = re.findall(r"^\| \w+ \| (\d+) \| (\d+) \| \d+ \| 0 \|$", run.stdout, re.M)
    assert len(counts) == 6 and all(int(right) and int(flagged) for right, flagged in counts)
