"""Rows held against their own p. Every p here is from SciPy, which the check does not use."""

import re
import shlex

import numpy as np
import pytest
from scipy import stats

import bffref
from bffref import InputError
from bffref.cli import run

T = np.array([2.2, -1.3, 3.7, 0.4, -2.9, 5.1])
P = 2 * stats.t.sf(abs(T), 12)


def text_of(**columns):
    cells = (np.broadcast_to(column, len(T)) for column in columns.values())
    rows = zip(
        *([f"{x:.4g}" if isinstance(x, float) else str(x) for x in c] for c in cells), strict=True
    )
    return "\n".join(map(",".join, [columns, *rows])) + "\n"


@pytest.fixture
def command(tmp_path, capsys):
    def call(name, content, options):
        (path := tmp_path / "in.csv").write_text(content, encoding="utf-8")
        status = run([name, str(path), *shlex.split(options)])
        return status, *capsys.readouterr()

    return call


@pytest.mark.parametrize(
    "content",
    [
        text_of(t=T, df=12, P_wald=P),
        text_of(t=T, df=12, p=P.round(2)),
        text_of(t=T, df=12, neg_log10_p=-np.log10(P)),
        text_of(t=T, df=12, p=P, p_holm=np.minimum(1, 6 * P), p_het=0.5),
        text_of(t=T, df=12, side="less", p=stats.t.cdf(T, 12)),
        text_of(t=T, df=12, side="less", p=P),
        text_of(t=T, df=12, p=np.minimum(1, 6 * P)) + "Note. P value adjustment: Bonferroni\n",
        text_of(estimate=T / 4, se=0.25, t=abs(T), df=12),
        "z,p\n40,0\n40,2.2e-16\n40,4.9e-324\n40,7.3e-350\n9,< 2e-16\n1,>.25\n",
        f"F,df1,df2,p\n9.0,1.6,20.8,{stats.f.sf(9.04, 1.64, 20.84):.6g}\n",
        "t,df,p\n4.5000,5.0,0.006278\n",  # Welch's df is 5.04
        "z,b,se\n0.0436911,-0.0063596964,0.145592\n",  # found from a rounded p
        "z,log10p\n4,-4.198\n",
        "t;df;p\n2,2;12;0,048\n",
    ],
)
def test_rows_that_agree_are_said_to(read, content):
    file = read(content, {"tau2": "2"})
    assert file.warnings == []
    assert "as read agrees with" in file.notes


@pytest.mark.parametrize(
    "content",
    [
        text_of(t=T, df=12, p_correct=0.9),
        text_of(t=T, df=12, p=7),
        text_of(t=T, df=12, p_female=0.5),
        "HR,SE,z\n1.25,0.1,2.23\n",
        "odds.ratio,SE,df,z.ratio,p.value\n1.9,0.53,Inf,2.31,0.0209\n",
        text_of(estimate=np.exp(T / 4), se=0.25, t=T, df=12, p=P),  # an odds ratio
    ],
)
def test_a_column_of_something_else_earns_no_warning(read, content):
    assert read(content, {"tau2": "2"}).warnings == []


@pytest.mark.parametrize("how", ["--jobs 1", "--fast"])
@pytest.mark.parametrize(
    ("content", "right"),
    [
        (text_of(b=T / 4, se=0.25, Tstat=T * 4, df=12, pval=P), ("t", 12, "two-sided")),
        (text_of(t=T, df=12, p=2 * stats.norm.sf(abs(T))), ("z", None, "two-sided")),
        (text_of(t=T, df=12, p=stats.t.cdf(T, 12)), ("t", 12, "less")),
        (
            text_of(BETA=T / 4, SE=0.25, Tstat=T * 4, varT=16, N=999, p=2 * stats.norm.sf(abs(T))),
            ("z", None, "two-sided"),
        ),
        (text_of(coef=T / 4, SE=0.25, z=T * 9), ("z", None, "two-sided")),
    ],
)
def test_the_advice_gives_the_right_values(command, content, right, how):
    _, _, err = command("table", content, f"--tau2 2 {how}")
    assert err.count("warning:") == 1
    advice = re.search(r"give (--[^;\n]*)", err)[1]
    status, out, err = command("table", content, f"--tau2 2 {how} {advice}")
    assert (status, "warning" in err) == (0, False)
    header, *rows = (line.split(",") for line in out.splitlines())
    test, df, side = right
    expected = bffref.fast.log_bf10(test, T, df=df, tau2=2, alternative=side)
    assert [float(row[header.index("log_bf10")]) for row in rows] == pytest.approx(expected)


@pytest.mark.parametrize(
    "content",
    [
        "genotype,z,p\nGG,4,.5\n",
        "# Adjusted for age and sex\nz,p\n4,.5\n",
        "by,z,p\nHolm 2001,4,.5\n",
        "z,P_BOLT_LMM\n4,.5\n",
    ],
)
def test_only_words_about_the_p_excuse_it(read, content):
    (warning,) = read(content, {"tau2": "2"}).warnings
    assert "disagrees" in warning


def test_a_reading_that_the_p_refutes_is_not_advised():
    for text in ("b = .31, SE = 2.0, t(45) = 2.5, p = .016", "t(28) = 2.20, p > .05"):
        with pytest.warns(UserWarning, match="in doubt: check the"):
            bffref.bf(text, tau2=2)


def test_a_ratio_is_not_taken_for_its_log_in_silence(read):
    named = {"column": ["estimate=OR", "se=SE"]}
    (warning,) = read("OR,SE\n1.05,.1\n", {"test": "z", "tau2": "2"}, **named).warnings
    assert "looks like a ratio" in warning
    design = {"design": "estimate"}
    assert read("estimate,se,z,p\n1.25,.1,2.23,.026\n", design).warnings == []
    file = read("odds.ratio,SE,z,p\n1.90,.53,2.31,.021\n", design)
    assert (file.warnings, float(file.rows[0].study.variance)) == ([], pytest.approx(0.07781163))
    (warning,) = read("estimate,SE,z,p\n1.90,.53,2.31,.021\n", design).warnings
    assert "--column ratio=estimate --column ratio_se=SE" in warning


def test_a_named_variance_gives_the_design(read):
    file = read("SE,z,var_g\n.01,2.1,.04\n", {"design": "estimate"}, column=["variance=var_g"])
    (warning,) = file.warnings
    assert (file.rows[0].study.effective_n(), warning.endswith("add --ignore SE")) == (25, True)


def test_a_layouts_df_goes_only_with_its_own_statistic(read):
    content = "GENPOS TEST BETA SE CHISQ LOG10P\n1 ADD 0.2 0.1 4 1.34199\n"
    file = read(content, {"test": "z", "tau2": "2"}, column=["estimate=BETA", "se=SE"])
    assert (file.rows[0].study.stat, file.warnings) == (2, [])
    with pytest.raises(InputError, match="joint test"):
        read(content.replace("ADD", "ADD-INT_2DF"))


def test_with_no_known_heading_the_real_ones_are_listed(read):
    with pytest.raises(InputError, match="has 'id', 'who', 'g'"):
        read('id who g\n1 "Davis, BH, Jr" .1\n2 Lee .2\n')


def test_a_column_of_measures_is_not_passed_over_in_silence(read):
    (warning,) = read("F,df1,df2,measure,omega\n3.4,3,116,eta2,.06\n").warnings
    assert "paper's units" in warning
    assert read("F,df1,df2,measure,omega\n3.4,3,116,recall,.06\n").warnings == []


def test_a_few_slips_are_listed(read):
    (warning,) = read(text_of(t=T, df=12, p=np.where(T < 0, 0.75, P))).warnings
    assert re.findall(r"row (\d)", warning) == ["3", "6"]
    assert "slips in the source" in warning


def test_every_door_checks(command):
    content = text_of(t=T, df=12, n=13, p=P**2, log_bf10=1)
    for name, options in (("curve", ""), ("check", "--tau2 2 --jobs 1")):
        assert "'t' disagrees with 'p'" in command(name, content, options)[2]
    for arguments in (
        {"stat": "t(28) = 1.20, p = .036"},
        {"test": "t", "stat": 3, "df": 28, "p": 0.5},
    ):
        with pytest.warns(UserWarning, match="disagrees with p"):
            bffref.bf(**arguments, tau2=2)
        with pytest.warns(UserWarning, match="disagrees with p"):
            bffref.curve(**arguments, n=29)


def test_in_bulk_a_sample_is_checked_from_all_of_the_file(command):
    content = "z,p\n" + "1.96,.05\n" * 200 + "1.96,.5\n" * 2000
    assert re.search(
        r"in \d+ of \d+ sampled rows.*in doubt", command("table", content, "--tau2 2 --fast")[2]
    )


@pytest.mark.parametrize(
    ("content", "column", "stat"),
    [
        ("g,SE,v\n.4,.01,.04\n", ["estimate=g", "variance=v"], 2),
        ("z,b,se\n9,.4,.2\n", ["estimate=b", "se=se"], 2),
        ("z,b,se,x\n9,.4,.1,2\n", ["stat=x"], 2),
        ("z,b,se,q\n9,.4,.1,1\n", ["p=q"], 0),
    ],
)
def test_a_named_source_is_the_source(read, content, column, stat):
    file = read(content, {"test": "z", "tau2": "2"}, column=column)
    (warning,) = file.warnings  # The columns that yielded hold numbers, and are not read.
    assert (file.rows[0].study.stat, warning[:28]) == (stat, "nothing in the file confirms")


def test_a_test_from_another_convention_is_called_a_guess(read):
    (warning,) = read("yi,vi,statistic\n.4,.04,2\n", {"tau2": "2"}).warnings
    assert "the test z is a guess" in warning
    file = read(
        "n1i,n2i,ti,yi,vi\n6,6,3.9,2,.5\n", {"tau2": "2"}, column=["stat=ti"], ignore=["yi", "vi"]
    )
    assert (file.rows[0].study.test, file.warnings) == ("t", [])


@pytest.mark.parametrize(
    ("content", "is_warned"),
    [("t,n\n2,30\n", False), ("yi,vi,ni\n.4,.04,30\n", True), ("z,b,se,n\n2,.4,.2,30\n", True)],
)
def test_an_assumed_design_is_a_warning_for_another_programs_file(read, content, is_warned):
    assert ["--design estimate" in text for text in read(content).warnings] == [True] * is_warned
    assert read(content, {"design": "one-sample"}).warnings == []
    assert read(content, {"tau2": "2"}).warnings == []


def test_one_fault_in_every_row_is_said_once(read):
    with pytest.raises(InputError) as caught:
        read("t,df,n\n" + "".join(f"2,{n - 2},{n}\n" for n in range(10, 40)))
    assert str(caught.value).count("contradicts") == 1


@pytest.mark.parametrize(
    ("content", "heading"),
    [
        ("SNP,TEST,NMISS,BETA,STAT\nrs1,ADD,90,1,2\nrs1,AGE,90,1,3\n", "TEST"),
        ("how,chi2,df,n\npearson,4,1,90\ncressie-read,4,1,90\n", "how"),
        ("snp,z,n\nrs1,2,90\nrs2,3,90\n", "snp"),
        (",Estimate,Std. Error,t value,n\n(Intercept),2,1,2,30\nx,3,1,3,30\n", "1"),
        (
            ",Value,df,Asymp. Sig. (2-sided)\nPearson Chi-Square,4,1,.046\n"
            "Likelihood Ratio,4.1,1,.043\nN of Valid Cases,90,,\n",
            "1",
        ),
    ],
)
def test_a_curve_multiplies_other_questions_only_if_asked(command, content, heading):
    status, _, err = command("curve", content, "")
    assert (status, "not replications" in err, f"--ignore {heading} " in err) == (2, True, True)
    assert command("curve", content, f"--ignore {heading}")[0] == 0


def test_studies_may_word_one_question_differently(command):
    status, _, err = command("curve", "study,predictor,t,n\nA,age,2,30\nB,Age,3,40\n", "")
    assert (status, "warning" in err) == (0, False)


@pytest.mark.parametrize(
    "beside", [{"p": 7}, {"p": "n.s."}, {"se": 0.1}, {"estimate": 9, "se": -1}]
)
def test_what_neither_gives_nor_checks_the_statistic_is_not_dropped_in_silence(beside):
    with pytest.warns(UserWarning, match=f"not used.*: {', '.join(beside)}$"):
        bffref.bf("z", 2, tau2=1, **beside)


def test_witnesses_are_numbers_of_any_kind():
    with pytest.warns(UserWarning, match="disagrees with estimate and se"):
        bffref.bf("z", "2.00", estimate=np.array(9.25), se=np.array(0.25), tau2=1)
    with pytest.warns(UserWarning, match="disagrees with estimate and se"):
        bffref.bf("b = 0,40, SE = 0,10, t(83) = 9,0", tau2=1)
    with pytest.raises(InputError, match="p must be a finite real number"):
        bffref.bf("z", 2, p=[0.1], tau2=1)


def test_a_variance_that_is_given_beats_a_typed_se():
    result = bffref.bf("b = 0.4, SE = 0.1, t(83) = 4", variance="0.25", design="estimate", omega=1)
    assert (result.tau2, "variance 0.25" in result.sentence) == (2, True)
