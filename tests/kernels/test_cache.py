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


@pytest.fixture
def copy(root, tmp_path):
    """The kernels' sources, with one more that calls into another file."""
    folder = tmp_path / "kernels"
    shutil.copytree(root / "kernels", folder, ignore=shutil.ignore_patterns("__pycache__"))
    (folder / "caller.py").write_text(CALLER)
    return folder


def launch(copy, cache="", before=""):
    settings = os.environ | {"NUMBA_CACHE_DIR": str(cache), "XDG_CACHE_HOME": str(copy.parent)}
    command = [sys.executable, "-c", before + SCRIPT]
    return subprocess.Popen(command, cwd=copy.parent, env=settings, stdout=subprocess.PIPE)


def roll(*given, **options):
    """Return the number rolled, and whether the kernel was loaded."""
    return [*map(int, launch(*given, **options).communicate()[0].split())]


def entries(copy):
    return [path for path in copy.parent.rglob("kernels.caller.roll-*") if path.suffix != ".lock"]


def test_a_kernel_called_by_address_is_found_by_a_new_process_even_if_its_entry_is_gone(copy):
    linked = "from . import random\nfrom .linking import by_address\n"
    linked += "below = by_address(random.below)\n"
    (copy / "caller.py").write_text(CALLER.replace("from .random import below\n", linked))
    assert [roll(copy), roll(copy)] == [[883, 0], [883, 1]]
    for entry in list(copy.rglob("kernels.random.*")):
        entry.unlink()
    assert roll(copy) == [883, 1]


@pytest.mark.parametrize("shared", [False, True])
def test_a_changed_callee_is_compiled_anew_and_the_old_entries_go(copy, tmp_path, shared):
    cache = tmp_path / "all" if shared else ""
    (copy / "__pycache__").mkdir()
    (left := copy / "__pycache__" / "caller.roll-5.py311.nbi").write_text("of an earlier release")
    # SplitMix64's first output from 0 is 0xE220A8397B1DCDAF, or 0.883 of the range.
    assert [roll(copy, cache), roll(copy, cache)] == [[883, 0], [883, 1]]
    source = copy / "random.py"
    source.write_text(source.read_text().replace("uniform(rng) * bound", "uniform(rng) * 10"))
    assert roll(copy, cache) == [8, 0]
    [entry] = entries(copy)
    assert entry.is_relative_to(tmp_path / "all") == shared
    assert not left.exists()


def test_of_two_processes_one_compiles_and_the_other_loads(copy):
    both = [launch(copy), launch(copy)]
    assert sorted(each.communicate()[0] for each in both) == [b"883 0\n", b"883 1\n"]


def test_a_cache_that_cannot_be_written_is_read_and_a_damaged_entry_replaced(copy):
    roll(copy)
    read_only = "import tempfile\ndef refuse(**_): raise OSError\ntempfile.TemporaryFile = refuse"
    assert roll(copy, before=read_only) == [883, 1]
    [entry] = entries(copy)
    entry.write_bytes(entry.read_bytes()[:1000])
    assert [roll(copy), roll(copy)] == [[883, 0], [883, 1]]
