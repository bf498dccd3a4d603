import re
from fractions import Fraction
from types import SimpleNamespace

import pytest

from bffref.reading.studies import plain_fields
from bffref.support import messages
from bffref.tables.reader import Dialect, open_cases


def _exactly(text):
    try:
        return Fraction(text)
    except ValueError:
        return text


@pytest.fixture
def read(tmp_path, capsys):
    """Save text or bytes as a file and read it. Numbers come back as fractions."""

    def read(content, defaults=None, **dialect):
        path = tmp_path / "cases"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        options = defaults or {}
        capsys.readouterr()
        with messages.on_command_line(), open_cases(path, Dialect(**dialect), options) as file:
            rows = list(file)
        said = re.findall(r"(?ms)^bffref: (\w+): (.*?)\n(?=bffref: |\Z)", capsys.readouterr().err)
        return SimpleNamespace(
            rows=rows,
            fields=[{k: _exactly(v) for k, v in plain_fields(r.study).items()} for r in rows],
            labels=[file.label(row) for row in rows],
            warnings=[text for kind, text in said if kind == "warning"],
            notes="\n".join(text for kind, text in said if kind == "note"),
        )

    return read
