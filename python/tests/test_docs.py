import re
import subprocess
import sys
from pathlib import Path

import sched_solver

ROOT = Path(__file__).parents[2]


def test_the_examples_of_the_docs_run_in_order():
    for page, least in (("docs/python.md", 7), ("README.md", 1)):
        blocks = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)
        assert len(blocks) >= least
        scope = {}
        for block in blocks:
            exec(block, scope)
    assert Path("plan.xlsx").stat().st_size > 10_000


def test_the_papers_example_runs_every_method_that_needs_no_highs():
    script = ROOT / "python/examples/papers.py"
    printed = subprocess.run([sys.executable, script, "0.02"], capture_output=True, text=True, check=True).stdout
    families = ["assembly-tree", "two-stage", "distributed", "dual-hfs", "assembly-line"]
    expected = [own.name for family in families for own in sched_solver.methods(family) if not own.needs_highs]
    assert [line.split()[0] for line in printed.splitlines() if line.startswith("  ")] == expected
