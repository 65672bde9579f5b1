from importlib.metadata import version


def test_version_prints_the_installed_version(cli):
    done = cli("--version")
    assert (done.returncode, done.stdout) == (0, f"anticipo {version('anticipo')}\n")
