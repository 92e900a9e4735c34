import os

import pytest

from larviz.errors import LarvizError, LarvizWarning
from larviz.formats import atomic
from larviz.formats.text import read_text


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_any_unicode_encoding(saved, encoding):
    assert read_text(saved("a.txt", "{\r\n'Tür ∩'\r}".encode(encoding))) == "{\n'Tür ∩'\n}"


def test_a_code_page_is_not_guessed_in_silence(saved):
    with pytest.warns(LarvizWarning, match="a.txt: line 2 is not UTF-8"):
        assert read_text(saved("a.txt", "a\nTür".encode("cp1252"))) == "a\nTür"


def test_what_is_not_a_file(tmp_path):
    with pytest.raises(LarvizError, match="gone.txt: file not found"):
        read_text(tmp_path / "gone.txt")
    with pytest.raises(LarvizError, match="a folder"):
        read_text(tmp_path)


def test_an_interrupted_write_leaves_the_old_file(saved):
    old = saved("a.txt", "old")
    with pytest.raises(KeyboardInterrupt), atomic.write(old) as file:
        file.write(b"new")
        raise KeyboardInterrupt
    assert (old.read_text(), list(old.parent.iterdir())) == ("old", [old])


def test_writing_where_no_file_can_be(tmp_path):
    for path, cause in (tmp_path / "gone" / "a.txt", "folder does not exist"), (tmp_path, "it is a folder"):
        with pytest.raises(LarvizError, match=cause), atomic.write(path):
            pass


@pytest.mark.skipif(os.name != "posix", reason="needs links and modes")
def test_a_link_and_the_permissions_survive(saved):
    old = saved("a.txt", "old")
    old.chmod(0o640)
    link = old.with_name("link.txt")
    link.symlink_to(old)
    with atomic.write(link) as file:
        file.write(b"new")
    assert (link.is_symlink(), old.read_text(), old.stat().st_mode & 0o777) == (True, "new", 0o640)
