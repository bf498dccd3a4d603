"""Run the tests in a new environment, on the lowest or the newest versions of the dependencies.

The environment has the Python that runs this, so try `python3.11 .ci/versions.py lowest`, and
`newest` with the newest Python.
"""

import argparse
import re
import subprocess
import sys
import tempfile
import tomllib
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
# Between them, these use every dependency.
QUICK = (
    "tests/curves/test_plots.py",
    "tests/reading/test_scipy_results.py",
    "tests/tables/test_frames.py",
    "tests/tables/test_workbook.py",
    "bffref",
)


def lowest_versions() -> list[str]:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    extras = (project["optional-dependencies"][name] for name in ("certify", "plot", "test"))
    requirements = " ".join([*project["dependencies"], *(item for each in extras for item in each)])
    return [f"{name}=={floor}" for name, floor in re.findall(r"(\S+)>=([\d.]+)", requirements)]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("versions", choices=("lowest", "newest"))
    parser.add_argument("--quick", action="store_true", help="run only a few tests")
    options = parser.parse_args()
    pins = lowest_versions() if options.versions == "lowest" else []
    with tempfile.TemporaryDirectory() as folder:
        venv.create(folder, with_pip=True)
        python = str(Path(folder, "Scripts" if sys.platform == "win32" else "bin", "python"))
        install = [python, "-m", "pip", "install", "-q", "-e", ".[test]", *pins]
        subprocess.run(install, cwd=ROOT, check=True)
        tests = QUICK if options.quick else ()
        return subprocess.run(
            [python, "-m", "pytest", "-q", "-n", "auto", *tests], cwd=ROOT
        ).returncode


if __name__ == "__main__":
    sys.exit(main())
