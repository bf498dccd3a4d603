"""What was released still works. Things may be added; nothing may change or go."""

import csv
import json
from pathlib import Path

import pytest

from bffref import conformance
from tests.released.surface import DATA, call
from tests.released.surface_e8525e9 import surface

STORED = Path(__file__).parent / "data"
RELEASES = ("7073eac", "4b90cb8", "e8525e9")
with (STORED / "7073eac" / "causes.csv").open(encoding="utf-8", newline="") as file:
    MISTAKEN = list(csv.DictReader(file))


def breaks(released, now, place=""):
    """Where `now` fails to extend `released`: a dict may gain keys, and a list items at its end.

    A required argument may become optional.
    """
    if isinstance(released, dict) and isinstance(now, dict):
        for key, value in released.items():
            if key in now:
                yield from breaks(value, now[key], f"{place}/{key}")
            else:
                yield f"{place}/{key} is gone"
    elif place.endswith("/required"):
        if more := set(now.split()) - set(released.split()):
            yield f"{place} now includes {sorted(more)}"
    elif released != (now[: len(released)] if isinstance(released, list) else now):
        yield f"{place} was {released!r} and is {now!r}"


def stored_json(release, name):
    return json.loads((STORED / release / name).read_text(encoding="utf-8"))


def test_nothing_released_has_changed():
    now = surface()
    for release in RELEASES:
        assert list(breaks(stored_json(release, "surface.json"), now, release)) == []


@pytest.mark.parametrize(
    ("now", "count"),
    [
        ({"columns": ["a", "b", "c"], "default": "1", "new": 0}, 0),
        ({"columns": ["a", "c", "b"], "default": "1"}, 1),
        ({"columns": ["a"], "default": "2"}, 2),
        ({}, 2),
    ],
)
def test_only_additions_pass(now, count):
    assert len(list(breaks({"columns": ["a", "b"], "default": "1"}, now))) == count


def test_an_argument_may_become_optional_but_not_required():
    assert not list(breaks({"required": "a b"}, {"required": "a"}))
    assert list(breaks({"required": "a"}, {"required": "a b"}))


@pytest.mark.parametrize("cause", sorted({row["planted"] for row in MISTAKEN}))
def test_each_cause_keeps_its_id(cause, tmp_path):
    path = tmp_path / "answers.csv"
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(MISTAKEN[0])[1:], extrasaction="ignore")
        writer.writeheader()
        writer.writerows(row for row in MISTAKEN if row["planted"] == cause)
    assert conformance.check_file(path).causes[0].id == cause


@pytest.mark.parametrize(("release", "count"), [("7073eac", 14), ("4b90cb8", 12), ("e8525e9", 14)])
def test_a_stored_vectors_file_is_judged_and_evaluated(release, count):
    path = STORED / release / "vectors.csv"
    assert conformance.check_file(path).passed == count
    rows = json.loads(call("table --digits 40 --json", path)[1])["rows"]
    assert [row["log_bf10"] for row in rows] == [row["expected_log_bf10"] for row in rows]


@pytest.mark.parametrize("release", RELEASES[1:])
def test_a_stored_table_is_judged_right(release):
    assert call("check --tolerance 1e-11", STORED / release / "table.csv")[0] == 0


def test_a_stored_baseline_excuses_its_own_failures_and_no_others():
    command, baseline = "check --no-diagnosis --baseline", STORED / "e8525e9" / "baseline.json"
    assert call(command, baseline, DATA / "peers" / "bff_1.0.0.csv")[0] == 0
    assert call(command, baseline, DATA / "r_bff_5.0.0.csv")[0] == 1


@pytest.mark.parametrize("release", RELEASES)
def test_a_stored_report_opens_and_its_verdicts_stand(release):
    stored = stored_json(release, "report.json")
    report = conformance.Report(
        tuple(conformance.Result(**row) for row in stored["rows"]),
        tuple(conformance.Cause(**cause) for cause in stored["causes"]),
        stored["tolerance"],
        stored["rounded"],
    )
    assert list(breaks(stored["rows"][0], report.to_dict()["rows"][0])) == []
    assert (report.passed, report.unexplained) == (stored["passed"], stored["unexplained"])
    assert "chi2-tau4" in str(report)

    now = conformance.check_file(DATA / "r_bff_5.0.0.csv").to_dict()
    assert now["format"] == stored["format"]
    for key in ("id", "verdict", "answer", "log_bf10"):
        assert [row[key] for row in now["rows"]] == [row[key] for row in stored["rows"]]


def test_the_likely_causes_keep_their_ids():
    causes = conformance.check_file(DATA / "r_bff_5.0.0.csv").causes
    assert {"gamma-overflow", "cancellation"} <= {cause.id for cause in causes if cause.likely}
