import os
import subprocess
import sys

# Each process finds the cache cold, and goes on only when the other has too.
WORKER = """
import os, pathlib, time
from anticipo.kernels.jit import kernel
from anticipo.studies import compiling

@kernel
def double(x):
    return 2 * x

def meet(lock=compiling._cache_lock):
    pathlib.Path(f"{os.getpid()}.cold").touch()
    for _ in range(6000):
        if len(list(pathlib.Path().glob("*.cold"))) == 2:
            return lock()
        time.sleep(0.01)

compiling._cache_lock = meet
compiling.compile_once("double", lambda: double(1))
print(double(21), sum(double.stats.cache_hits.values()))
"""


def test_one_worker_compiles_and_the_other_loads(tmp_path):
    (tmp_path / "worker.py").write_text(WORKER)
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    options = {"cwd": tmp_path, "env": environment, "stdout": subprocess.PIPE, "text": True}
    workers = [subprocess.Popen([sys.executable, "worker.py"], **options) for _ in range(2)]
    assert sorted(worker.communicate()[0] for worker in workers) == ["42 0\n", "42 1\n"]
