import errno
import os
import stat

import pytest

from anticipo.instances.files.atomic import atomic_write

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs POSIX permissions")


def mode_of(path):
    return stat.S_IMODE(path.stat().st_mode)


@pytest.mark.parametrize("mode", [0o600, 0o640, 0o666, 0o400])
def test_a_rewritten_file_keeps_its_mode_and_is_never_more_readable(tmp_path, monkeypatch, mode):
    path, at_creation, change_mode = tmp_path / "state", [], os.fchmod
    path.touch()
    path.chmod(mode)

    def watched(descriptor, new_mode):
        at_creation.append(stat.S_IMODE(os.fstat(descriptor).st_mode))
        change_mode(descriptor, new_mode)

    monkeypatch.setattr(os, "fchmod", watched)
    with atomic_write(path) as file:
        file.write(b"new")
        assert [mode_of(each) for each in tmp_path.iterdir()] == [mode, mode]
    assert (at_creation, mode_of(path), path.read_bytes()) == ([mode & 0o700], mode, b"new")


def test_a_new_file_has_the_usual_mode(tmp_path):
    (tmp_path / "usual").touch()
    with atomic_write(tmp_path / "new"):
        pass
    assert mode_of(tmp_path / "new") == mode_of(tmp_path / "usual")


def test_the_folder_is_synced_after_the_rename_where_it_can_be(tmp_path, monkeypatch):
    synced = []

    def sync(descriptor):
        is_folder = os.path.samestat(os.fstat(descriptor), tmp_path.stat())
        synced.append((is_folder, (tmp_path / "new").exists()))
        if is_folder:
            raise OSError(errno.EINVAL, "this file system cannot sync a folder")

    monkeypatch.setattr(os, "fsync", sync)
    with atomic_write(tmp_path / "new"):
        pass
    assert synced == [(False, False), (True, True)]
