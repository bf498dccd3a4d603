"""Effects on the user's own scale. Each expected τ² is from λ at the prior's mode, by hand."""

import json
import math
from fractions import Fraction
from pathlib import Path

import pytest

import bffref
from bffref import InputError, exact, fast
from bffref.cli import run

PEERS = Path(__file__).parent.parent / "data" / "peers"
F, REGRESSION = {"stat": "F(2, 82) = 4.05", "n": 85}, {"stat": "r(40) = .31"}
ODDS = {"test": "z", "estimate": "0.52", "se": "0.2"}


@pytest.mark.parametrize("convention", ["published", "mode"])
@pytest.mark.parametrize(
    ("study", "measure", "value", "mode"),  # the mode of λ² for z and t, and of λ for χ² and F
    [
        ({"stat": "t(58) = 2.5", "n1": 20, "n2": 40}, "d", "0.5", 800 / 60 * 0.25),
        ({"stat": "chi2(6, N = 300) = 16"}, "w", "0.3", 300 * 0.09),
        (F, "f", "0.25", 85 * 0.0625),
        (F, "f2", "0.15", 85 * 0.15),
        (F, "eta2", "0.2", 85 * 0.25),
        (REGRESSION, "f2", "0.15", 40 * 0.15),
        (REGRESSION, "correlation", "-0.6", 40 * 0.5625),
        (ODDS, "ratio", "1.5", math.log(1.5) ** 2 / 0.04),
        (ODDS, "ratio", "2/3", math.log(1.5) ** 2 / 0.04),
    ],
)
def test_a_measure_names_the_priors_mode(study, measure, value, mode, convention):
    given = study | {"measure": measure, "omega": value, "convention": convention}
    moment, inverse = bffref.bf(**given, r=2), bffref.bf(**given, prior="inverse-moment")
    is_sided = moment.test in "zt"
    assert moment.tau2 * (4 if is_sided else moment.df + 2) == pytest.approx(mode, rel=1e-14)
    assert inverse.tau2 * (1 if is_sided else Fraction(2, 3)) == pytest.approx(mode, rel=1e-14)
    assert (moment.measure, moment.omega_in_measure) == (measure, Fraction(value))
    # omega stays in the paper's units, so it gives the same result without the measure.
    again = given | {"measure": None, "omega": moment.to_dict()["omega"], "design": moment.design}
    assert bffref.bf(**again, r=2).log_bf10 == pytest.approx(moment.log_bf10, rel=1e-45)


def test_without_a_measure_the_output_says_what_omega_amounts_to(capsys):
    command = ["bf", "χ²(6, N = 300) = 16", "--omega", "0.3"]
    assert run(command) == run([*command, "--measure", "w"]) == 0
    out = capsys.readouterr().out
    for part in ("BF01 = 76.83", "Cohen's w of 0.7348", "BF10 = 2.420", "Cohen's w of 0.3\n"):
        assert part in out
    assert run([*command, "--json"]) == 0
    shown = json.loads(capsys.readouterr().out)
    assert float(shown["omega_in_measure"]) == pytest.approx(0.3 * math.sqrt(6))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"stat": "chi2(6, N = 300) = 16", "measure": "d"}, 'give measure="w"'),
        ({"stat": "t = 2", "n": 9, "measure": "eta2"}, 'measure="d", or give design="regression"'),
        (F | {"measure": "eta2", "omega": 1}, "below 1"),
        (F | {"measure": "g"}, "one of d, f, w"),
        (F | {"measure": "f", "omega": None, "tau2": 1}, "scale of omega"),
        (REGRESSION | {"measure": "correlation", "omega": 1}, "between"),
        (ODDS | {"measure": "ratio", "omega": 0}, "greater than 0"),
        (ODDS | {"measure": "ratio", "alternative": "greater"}, "contradicts"),
        (ODDS | {"measure": "ratio", "omega": 2, "alternative": "less"}, "contradicts"),
        ({"test": "z", "stat": 2, "design": "estimate"}, "se is missing"),
        (ODDS | {"test": "t", "design": "estimate", "n": 30}, "df is missing"),
        (ODDS, 'design="estimate"'),
    ],
)
def test_what_does_not_fit_is_refused_with_what_does(arguments, message):
    with pytest.raises(InputError, match=message):
        bffref.bf(**{"omega": 0.5} | arguments)


def test_the_estimate_design_needs_only_a_standard_error():
    forms = [
        ODDS,
        {"test": "z", "estimate": "0.52", "variance": "0.04", "n": 1000},
        {"test": "z", "stat": "2.6", "se": "0.2"},
        {"stat": "b = 0.52, SE = 0.2, z = 2.6"},
    ]
    expected = exact.log_bf10("z", "2.6", tau2=Fraction(9, 8))  # ω²/(2·se²)
    for form in forms:
        result = bffref.bf(**form, design="estimate", omega="0.3")
        assert result.log_bf10 == pytest.approx(expected, rel=1e-45)
    for tau2 in (exact.tau2, fast.tau2):
        assert tau2("z", "0.3", design="estimate", se="0.2") == pytest.approx(9 / 8)


def test_it_agrees_with_bfpwr():
    path = PEERS / "bfpwr_0.1.6_estimates.csv"
    table = bffref.table(path, test="z", design="estimate")
    assert table["log_bf10"] == pytest.approx(-table["log_bf01"], abs=1e-12)
    assert run(["check", str(path), "--test", "z", "--design", "estimate", "--jobs", "1"]) == 0


def test_a_log_is_outside_the_proof():
    result = bffref.bf("z", "2.6", se="0.2", measure="ratio", omega=2, certify=True)
    assert "tau2 as derived" in result.to_dict()["proof"]


def test_sizes_follow_from_the_df_of_a_printed_result():
    with pytest.warns(UserWarning, match=r"N is taken as df \+ df2 \+ 1 = 85"):
        assert bffref.bf(F["stat"], omega=0.5).tau2 == bffref.bf(**F, omega=0.5).tau2
    with pytest.warns(UserWarning, match="two equal groups of 30"):
        assert bffref.bf("t(58) = 2", design="two-sample", omega=1).tau2 == Fraction(15, 2)
    with pytest.raises(InputError, match="n is missing"):
        exact.tau2("f", 1, df=2)


@pytest.mark.parametrize("how", [[], ["--fast"]])
def test_a_table_on_a_measure_is_written_in_the_papers_units_and_reads_back(tmp_path, how):
    source, written = tmp_path / "in.csv", tmp_path / "out.csv"
    source.write_text("chi2,df,n,omega,measure\n16,6,300,0.3,IQ\n5,2,80,0.1,RT\n")
    assert run(["table", str(source), "--measure", "w", "-o", str(written), *how]) == 0
    again = bffref.table(written)
    assert again["omega"] == pytest.approx([0.3 / math.sqrt(6), 0.1 / math.sqrt(2)])
    assert again["omega_in_measure"] == pytest.approx([0.3, 0.1])
    assert again["measure"] == ["IQ", "RT"]
    assert again["log_bf10"] == pytest.approx(list(map(float, again["log_bf10_input"])))


def test_a_design_that_fits_no_row_is_not_dropped_in_silence():
    with pytest.warns(UserWarning, match="fits no row"):
        bffref.table({"stat": ["chi2(1, N = 90) = 4"]}, design="two-sample", omega=0.3)
