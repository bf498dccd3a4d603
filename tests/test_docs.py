"""The manual's examples give what it says, and its links lead somewhere."""

import doctest
import re
import shutil
import subprocess
from pathlib import Path

import matplotlib
import matplotlib.pyplot as plt
import pytest

from docs import reference
from tests.shell import with_bffref_on_the_path

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


def pages_with(language):
    chosen = [page for page in PAGES if blocks(page, language)]
    return pytest.mark.parametrize("page", chosen, ids=[page.name for page in chosen])


@pages_with("console")
def test_commands_print_what_is_shown(page, tmp_path):
    shutil.copytree(ROOT / "tests" / "data", tmp_path / "tests" / "data")
    saved = r"Saved as `(\S+)`[,:]\s+```text\n(.*?)```"
    for name, content in re.findall(saved, page.read_text(encoding="utf-8"), re.S):
        (tmp_path / name).write_text(content, encoding="utf-8")
    environment = with_bffref_on_the_path()
    for block in blocks(page, "console"):
        for command, shown in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", block, re.M):
            run = subprocess.run(
                command, shell=True, cwd=tmp_path, env=environment, capture_output=True
            )
            printed = (run.stderr + run.stdout).decode().replace("\r\n", "\n")
            # A line of three dots stands for lines that the page leaves out.
            assert doctest.OutputChecker().check_output(shown, printed, doctest.ELLIPSIS), printed


@pages_with("python")
def test_python_examples(page):
    matplotlib.use("agg")
    names = {}
    for block in blocks(page, "python"):
        if block.startswith(">>>"):
            examples = doctest.DocTestParser().get_doctest(block, names, page.name, None, 0)
            assert doctest.DocTestRunner().run(examples, clear_globs=False).failed == 0
            names = examples.globs
        else:
            exec(block, names)
            for test in [names[name] for name in names if name.startswith("test_")]:
                test()
    plt.close("all")


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.M)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=[page.name for page in PAGES])
def test_links(page):
    links = re.findall(r"\]\((?!https?:)([^)#\s]*)(?:#([^)\s]*))?\)", page.read_text("utf-8"))
    assert links
    for path, anchor in links:
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"


def test_the_python_reference_is_current():
    assert reference.PAGE.read_text(encoding="utf-8") == reference.render(), (
        "run `python docs/reference.py`"
    )


def test_ci_runs_the_readmes_test_command():
    command = (ROOT / ".ci" / "run").read_text().splitlines()[-1]
    assert f"\n{command}\n" in (ROOT / "README.md").read_text(encoding="utf-8")
