"""The checker meets a design and a family of priors that it has never heard of."""

import pytest

from bffref import InputError, conformance, fast
from bffref.cases.designs import DESIGNS
from bffref.cases.families import FAMILIES
from tests.cases.test_new_records import Namesake, Triads


def check(tmp_path, heading, rows, **options):
    path = tmp_path / "answers.csv"
    path.write_text("\n".join([heading, *(",".join(map(str, row)) for row in rows)]))
    return conformance.check_file(path, **options)


STUDIES = [(2.31, 93), (1.17, 282), (3.4, 174), (0.83, 120)]


def test_a_slip_is_found_against_a_new_designs_own_formulas(tmp_path, monkeypatch):
    monkeypatch.setitem(DESIGNS, "triads", Triads())
    rows = [(t, n, fast.log_bf10("t", t, df=n / 3 - 2, tau2=n * 0.08)) for t, n in STUDIES]
    [cause] = check(tmp_path, "t,n,log_bf10", rows, design="triads", omega=0.4).causes
    assert "N in τ² is n but should be n/3" in cause.description


def test_a_new_family_is_judged_in_a_file_though_it_has_no_vectors_or_chain(tmp_path, monkeypatch):
    monkeypatch.setitem(FAMILIES, "namesake", Namesake)
    with pytest.raises(InputError, match="no vectors for the namesake prior"):
        conformance.vectors(prior="namesake")
    rows = [
        (z, n, sign * fast.log_bf10("z", z, tau2=n * 0.16, prior="inverse-moment"))
        for z, n in STUDIES
        for sign in (1, -1)
    ]
    report = check(tmp_path, "z,n,log_bf10", rows, prior="namesake", omega=0.4)
    assert (report.passed, report.causes, report.unexplained) == (4, (), 4)
