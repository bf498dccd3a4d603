"""Baselines, JUnit, and a check without diagnosis."""

import gzip
import json
import subprocess
import sys
from xml.etree import ElementTree

import pytest

from bffref import InputError, conformance, fast

QUICK = {"tier": "trivial", "diagnosis": False}


def wrong_in(*tests):
    return lambda test, *args, **given: fast.log_bf10(test, *args, **given) + (test in tests)


@pytest.fixture(scope="module")
def old():
    return conformance.check(wrong_in("chi2", "f"), **QUICK)


def test_only_new_failures_count(old, tmp_path):
    path = tmp_path / "old.json.gz"
    path.write_bytes(gzip.compress(json.dumps(old.to_dict()).encode("utf-16")))
    for baseline in (old, old.to_dict(), path):
        report = conformance.assert_conforms(wrong_in("f"), baseline=baseline, **QUICK)
        assert (report.failed, report.to_dict()["newly_right"]) == (1, ["trivial-chi2-tau2"])
    assert "newly right in 1: trivial-chi2-tau2." in str(report)
    with pytest.raises(AssertionError, match="newly failing in 2: trivial-t"):
        conformance.assert_conforms(wrong_in("f", "t"), baseline=old, **QUICK)


def test_a_row_with_other_inputs_is_a_new_case(tmp_path):
    path = tmp_path / "a.csv"
    path.write_text("z,tau2,log_bf10\n2,1,77\n")
    old = conformance.check_file(path)
    assert conformance.check_file(path, baseline=old)
    with pytest.warns(UserWarning, match="another tolerance, 1e-8"):
        assert conformance.check_file(path, baseline=old, tolerance="1e-30")
    path.write_text("z,tau2,log_bf10\n3,1,77\n")
    assert not conformance.check_file(path, baseline=old)


@pytest.mark.parametrize("text", [None, "", "[]", '{"rows": [1]}', '{"rows": [{"id": "a"}]}'])
def test_a_bad_baseline_is_refused_before_the_work(tmp_path, text):
    if text is not None:
        (tmp_path / "old.json").write_text(text)
    with pytest.raises(InputError, match="baseline") as caught:
        conformance.check(lambda *_, **__: pytest.fail("asked"), baseline=tmp_path / "old.json")
    assert caught.value.argument == "baseline"


WITHOUT_DIAGNOSIS = """
import sys
from bffref import conformance
print(conformance.check(lambda *_, **__: 1.1, tier="trivial", diagnosis=False))
print([name for name in sys.modules if "diagnosis.search" in name or "diagnosis.editing" in name])
"""


def test_without_diagnosis_the_search_is_not_even_imported():
    run = subprocess.run([sys.executable, "-c", WITHOUT_DIAGNOSIS], capture_output=True, check=True)
    assert b"7  not diagnosed" in run.stdout
    assert run.stdout.splitlines()[-1] == b"[]"


def test_junit_has_what_gitlab_and_other_readers_need(tmp_path):
    path = tmp_path / "a.csv"
    path.write_text("label,z,tau2,log_bf10\na,2,1,77\n")
    old = conformance.check_file(path, diagnosis=False)
    path.write_text("label,z,tau2,log_bf10\na,2,1,77\na,3,1,77\na (row 3),4,1,77\n")
    root = ElementTree.fromstring(
        conformance.check_file(path, baseline=old, diagnosis=False).to_junit().encode()
    )
    cases = list(root.iter("testcase"))
    assert len({case.get("name") for case in cases}) == 3
    assert [outcome.tag for [outcome] in cases] == ["skipped", "failure", "failure"]
    for [outcome] in cases:
        assert "gave log_bf10 77, true log_bf10" in outcome.text
        assert "bffref bf z" in outcome.text
    assert all(float(each.get("time")) >= 0 for each in (root, *root, *cases))


def test_junit_agrees_with_the_verdict_and_escapes_the_programs_words(old):
    def function(test, *args, **given):
        if test == "t":
            raise RuntimeError('</failure>]]> & "\x00\x1b\ud800\uffff')
        return wrong_in("f")(test, *args, **given)

    report = conformance.check(function, baseline=old, **QUICK)
    [suite] = ElementTree.fromstring(report.to_junit().encode())
    assert [suite.get(name) for name in ("tests", "failures", "skipped")] == ["7", "2", "1"]
    marks = {case.get("name"): [x.tag for x in case] for case in suite.iter("testcase")}
    assert (marks["trivial-chi2-tau2"], marks["trivial-f-tau2"]) == ([], ["skipped"])
    escaped = r'</failure>]]> & "\x00\x1b\ud800\uffff'
    assert escaped in suite.find("testcase/failure").get("message")
    assert escaped in suite.find("system-err").text


def test_a_repeated_traceback_is_shown_once_and_whole():
    def outer(depth):
        return outer(depth - 1) if depth else 1 / 0

    report = conformance.check(lambda *_, **__: outer(2), tier="trivial", diagnosis=False)
    assert report.error_output.count("return outer(depth - 1)") == 3
    assert report.error_output.count("Traceback") == 1
