import sys
import threading
from importlib.metadata import version

import pytest

from anticipo.cli.app import _interrupt


def test_version_prints_the_installed_version(cli):
    done = cli("--version")
    assert (done.returncode, done.stdout) == (0, f"anticipo {version('anticipo')}\n")


def test_ctrl_c_waits_while_numba_builds_a_result(monkeypatch):
    again = threading.Event()
    monkeypatch.setattr("_thread.interrupt_main", again.set)

    def _numba_unpickle():
        _interrupt(2, sys._getframe())

    _numba_unpickle()
    assert again.wait(30)
    with pytest.raises(KeyboardInterrupt):
        _interrupt(2, sys._getframe())
