import pytest

from anticipo.instances.files import text
from anticipo.instances.files.text import read_text

SAMPLE = "id;place\n1;Café Müller, Straße\n"


@pytest.fixture
def saved(tmp_path):
    def save(content):
        (tmp_path / "file.txt").write_bytes(content)
        return tmp_path / "file.txt"

    return save


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    "codec", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_unicode_and_line_ends_give_the_same_text(saved, codec, line_end):
    assert read_text(saved(SAMPLE.replace("\n", line_end).encode(codec))) == SAMPLE


def test_western_code_page_is_read_with_a_warning(saved):
    with pytest.warns(UserWarning, match="Windows-1252"):
        assert read_text(saved(SAMPLE.encode("cp1252"))) == SAMPLE


@pytest.mark.parametrize(
    ("word", "codec"),
    [
        ("Москва", "cp1251"),
        ("Łódź", "cp1250"),
        ("東京都", "shift_jis"),
        ("Café", "mac_roman"),
        ("Müller", "cp850"),
    ],
)
def test_other_code_pages_need_the_option(saved, word, codec):
    path = saved(f"id\n{word}\n".encode(codec))
    with pytest.raises(ValueError, match=r"line 2.*--encoding"):
        read_text(path)
    assert read_text(path, codec) == f"id\n{word}\n"
    assert read_text(path, lenient=True).startswith("id\n")


@pytest.mark.parametrize(
    ("content", "encoding", "cause"),
    [
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", None, "binary data"),
        (SAMPLE.encode("utf-16")[:-1], None, "cut short"),
        (b"a", "klingon", "not a known encoding"),
    ],
)
def test_unreadable_content_names_the_cause(saved, content, encoding, cause):
    with pytest.raises(ValueError, match=cause):
        read_text(saved(content), encoding)


def test_missing_and_oversized_files_are_refused(saved, tmp_path, monkeypatch):
    for path in (tmp_path / "absent.csv", tmp_path):
        with pytest.raises(ValueError, match="cannot read"):
            read_text(path)
    monkeypatch.setattr(text, "MAX_BYTES", 3)
    with pytest.raises(ValueError, match="past the limit"):
        read_text(saved(b"1234"))
