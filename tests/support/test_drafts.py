"""A device is written to, and never replaced."""

import os
from pathlib import Path

import pytest

from bffref import InputError
from bffref.support.drafts import check_writable, replacing


def test_the_null_device_takes_any_output(tmp_path, monkeypatch):
    """On Windows it is NUL, a name that means the device in every folder."""
    monkeypatch.chdir(tmp_path)
    check_writable(os.devnull)
    with replacing(os.devnull) as draft:
        draft.write_bytes(b"rows")
        assert draft.read_bytes() == b"rows"
    assert not draft.exists()
    assert Path(os.devnull).read_bytes() == b""
    assert list(tmp_path.iterdir()) == []


def test_a_folder_is_no_device(tmp_path):
    with pytest.raises(InputError, match="it is a folder"):
        check_writable(str(tmp_path))
