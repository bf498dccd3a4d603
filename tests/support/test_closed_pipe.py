"""A reader that has gone is told apart from other failures to write, on every system."""

import errno
import os
import sys

import pytest

from bffref.support.terminal import is_closed_pipe


def test_a_write_to_a_pipe_with_no_reader_is_recognised():
    reading, writing = os.pipe()
    os.close(reading)
    with os.fdopen(writing, "wb", buffering=0) as pipe, pytest.raises(OSError) as raised:
        pipe.write(b"row\n")
    assert is_closed_pipe(raised.value)


@pytest.mark.parametrize(
    ("platform", "error", "expected"),
    [
        ("win32", OSError(errno.EINVAL, "Invalid argument"), True),
        ("win32", OSError(errno.EINVAL, "Invalid argument", "what?.csv"), False),
        ("win32", OSError(errno.ENOSPC, "No space left on device"), False),
        ("linux", OSError(errno.EINVAL, "Invalid argument"), False),
    ],
)
def test_an_invalid_argument_is_a_closed_pipe_only_on_windows_and_without_a_file_name(
    monkeypatch, platform, error, expected
):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", platform)
        found = is_closed_pipe(error)
    assert found is expected
