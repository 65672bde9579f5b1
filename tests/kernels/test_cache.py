import os
import shutil
import subprocess
import sys

import pytest

CALLER = """
from .jit import kernel
from .random import below

@kernel
def roll(rng):
    return below(rng, 1000)
"""
SCRIPT = """
import numpy as np
from kernels.caller import roll
print(roll(np.zeros(1, np.uint64)), sum(roll.stats.cache_hits.values()))
"""


@pytest.mark.parametrize("shared", [False, True])
def test_a_changed_callee_is_compiled_anew_and_the_old_entries_go(root, tmp_path, shared):
    copy = tmp_path / "kernels"
    shutil.copytree(root / "kernels", copy, ignore=shutil.ignore_patterns("__pycache__"))
    (copy / "caller.py").write_text(CALLER)
    (copy / "__pycache__").mkdir()
    (copy / "__pycache__" / "caller.roll-5.py311.nbi").write_text("left by an earlier release")
    settings = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "all") if shared else ""}

    def roll():
        command = [sys.executable, "-c", SCRIPT]
        return subprocess.check_output(command, cwd=tmp_path, env=settings, text=True).split()

    # SplitMix64's first output from 0 is 0xE220A8397B1DCDAF, or 0.883 of the range.
    assert [roll(), roll()] == [["883", "0"], ["883", "1"]]
    source = copy / "random.py"
    source.write_text(source.read_text().replace("uniform(rng) * bound", "uniform(rng) * 10"))
    assert roll() == ["8", "0"]
    [index] = tmp_path.rglob("caller.roll*.nbi")
    assert index.is_relative_to(tmp_path / "all") == shared
