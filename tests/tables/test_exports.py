"""Files as other programs save them. Expected fields are read off each table by eye."""

import csv
import io
from fractions import Fraction

import pytest

from bffref import InputError
from bffref.cli import run

SPSS_T = (
    ",,F,Sig.,t,df,Significance,,95% Confidence Interval,\n"
    ",,,,,,One-Sided p,Two-Sided p,Lower,Upper\n"
    "x,Equal variances not assumed,,,1.915,55.309,.030,.061,-.17,7.5\n"
)
# Each row is its test, stat, df and df2, as far as it has them.
EXPORTS = {
    "R, three models and then two": (
        ",Res.Df,RSS,Df,F\n1,30,9,NA,NA\n2,29,8,1,12.5\n3,27,7,2,3\n1,50,9,NA,NA\n2,48,8,2,4\n",
        ["f 12.5 1 27", "f 3 2 27", "f 4 2 48"],
    ),
    "broom, three models": (
        "df.residual,rss,df,sumsq,statistic\n30,9,NA,NA,NA\n29,8,1,1,12.5\n27,7,2,1,3\n",
        ["f 12.5 1 27", "f 3 2 27"],
    ),
    "separate models": ("df_resid,df_diff,F\n38,3,1.5\n20,1,2\n", ["f 1.5 3 38", "f 2 1 20"]),
    "statsmodels": (",df_resid,df_diff,F\n0,41.0,0.0,\n1,38.0,3.0,1.5\n", ["f 1.5 3 38"]),
    "R, printed": (
        "Response: y\n   Df Sum Sq Mean Sq F value  Pr(>F)\ngroup  2 3 1.5 294.5 < 2e-16 ***\n"
        "Residuals 27 10 0.4\n---\nSignif. codes:  0 '***' 0.001 '**' 0.01\n",
        ["f 294.5 2 27"],
    ),
    "R, printed coefficients": (
        "  Estimate Std. Error z value Pr(>|z|)\nwt -5 0.5 -10 <2e-16 ***\n",
        ["z -10"],
    ),
    "car": (",LR Chisq,Df,Pr(>Chisq)\na,5.5,2,.06\n", ["chi2 5.5 2"]),
    "afex": ('Effect,df,F\na,"1.60, 15.99",3.94 +\n', ["f 3.94 1.6 15.99"]),
    "JASP": ("Cases,df,F,p\na,3ᵃ,3.5ᵃ,.03ᵃ\nResiduals,21,,\n", ["f 3.5 3 21"]),
    "jamovi": (",,Statistic,df,p\nx,Student's t,1.9,58.0,.06\n", ["t 1.9 58"]),
    "SPSS t": (SPSS_T, ["t 1.915 55.309"]),
    "SPSS t, in German": (
        SPSS_T.translate(str.maketrans(",.", ";,")).replace("Sig,", "Sig."),
        ["t 1.915 55.309"],
    ),
    "SPSS, tabs": (
        "Effect\t\tF\tHypothesis df\tError df\tSig.\ng\tRoy's big root\t2.5b\t4\t54\t.05\n",
        ["f 2.5 4 54"],
    ),
    "SPSS chi2": (
        ",Value,df,Asymp. Sig. (2-sided),Exact Sig.\n"
        "Pearson,8.5a,1,.004,\nFisher's Exact Test,,,,.01\n",
        ["chi2 8.5 1"],
    ),
    "PLINK 2": ("#CHROM\tOR\tZ_OR_F_STAT\tP\n1\t.8\t-3.5\t.0005\n", ["z -3.5"]),
    "PLINK, with a df added": ("T_STAT,OBS_CT,df\n2.5,500,490\n", ["t 2.5 490"]),
    "a parameter that is a name": ("parameter,test,statistic,p.value\na,z,2.5,.01\n", ["z 2.5"]),
    "row names with a point": ("t\tn\tp\n1.0\t2.5\t30\t\n2.0\t3\t40\t\n", ["t 2.5 29", "t 3 39"]),
    "row names of a subset": ("t\tdf\tx\n4\t2.5\t30\t\n9\t3.5\t40\t\n", ["t 2.5 30", "t 3.5 40"]),
    "no row names": ("t\tn\n1\t30\t\n2\t40\t\n", ["t 1 29", "t 2 39"]),
    "notes": ("z,n\n2,30\n* p < .05, ** p < .01\nAll are from the second wave.\n```\n", ["z 2"]),
    "markup": (
        "*t*(20) = 2.5\n$\\chi^2(2) = 3$\nΔχ²(1) = 4\n",
        ["t 2.5 20", "chi2 3 2", "chi2 4 1"],
    ),
}


@pytest.mark.parametrize("name", EXPORTS)
def test_an_export(read, name):
    content, expected = EXPORTS[name]
    file = read(content, {"tau2": "2"})
    studies = [row.study for row in file.rows]
    got = [[s.test, *filter(None, (s.stat, s.df, s.df2))] for s in studies]
    assert got == [[test, *map(Fraction, rest)] for test, *rest in map(str.split, expected)]
    assert file.warnings == []


def test_a_layout_yields_to_a_column_that_holds_something_else(read):
    assert read("ref,alt,z\nLee,greater,2\n").rows[0].study.alternative == "greater"


def test_a_correlation_is_a_better_source_than_its_p(read):
    assert read("r,p,n\n.8,.003,11\n").rows[0].study.stat == 4


@pytest.mark.parametrize(
    ("content", "doubt", "way_out"),
    [
        ("z,vi,n\n.3,.03,40\n", "If 'z' is an estimate", {"ignore": ("vi",)}),
        ("test,stat,stat_se\nz,.3,.1\n", "If 'stat' is an estimate", {"ignore": ("stat_se",)}),
        ("cor,z,n\n.35,.365,40\n", "Column 'cor' holds numbers", {"ignore": ("z",)}),
        ("t,r,n,omega\n2,.8,40,1\n2,.15,40,1\n", "like a correlation", {"ignore": ("r",)}),
        ("z,r\n" + "2,1\n" * 120 + "2,.35\n", "like a correlation", {"column": ("r=r",)}),
        (
            "z,n,a,b\n" + "2,9,,\n" * 120 + "2,9,4,5\n",
            "Columns 'a' and 'b'",
            {"ignore": ("a", "b")},
        ),
        ("t,n,deg_freedom\n2,40,38\n", "Column 'deg_freedom' holds", {"ignore": ("deg_freedom",)}),
        ("t,n,p (one-tailed)\n2.00,40,.026\n", "--alternative greater", {"ignore": ("3",)}),
        ("t,n,H1\n2,40,mu > 0\n", "is two-sided", {"ignore": ("H1",)}),
        ("t,df\n2,40\nNote. Hₐ μ A > μ B\n", "is two-sided", None),
        ("test,stat,n\nindependent t,2,40\n", "--column test=test", {"column": ("test=test",)}),
        ("t,n,model\n2,40,linear regression\n", "--predictors", {"ignore": ("model",)}),
        ("t,n1,n2,how\n2,9,9,paired\n", "number of pairs", {"ignore": ("how",)}),
        ("t(20) = 2.5, p = .02; r(38) = .41\n", "more than one test", None),
        ("t(20) = 2.5 (Exp 1), 3.1 (Exp 2)\n", "more than one test", None),
        ("z\tid\n1\t7\t\n2\t8\t\n", "taken as R's row names", None),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_doubt_and_its_way_out(read, content, doubt, way_out):
    (warning,) = read(content).warnings
    assert doubt in warning
    if way_out:
        assert read(content, **way_out).warnings == []


def test_a_one_sided_p_is_not_taken_as_two_sided_in_silence(read):
    (warning,) = read("test,p_1sided\nz,.01\n", column=("p=p_1sided",)).warnings
    assert "taken as a two-sided p" in warning


@pytest.mark.parametrize(
    "content",
    [
        "t,r,n\n2.3,0.5,40\n2,1,30\n",
        "t,df,p,side_effects,outcome,prediction,predictor\n2,49,.05,1,left side neglect,1,2\n",
        "z,n,method\n2,50,Wilcoxon\n",
        "t,n,p one-sided,p two-sided\n2,50,.025,.05\n",
        "t(20) = 2.5, p = .02, r(20) = .49, in 3 and 4 year olds\n",
    ],
)
def test_a_clean_file_gets_no_warning(read, content):
    assert read(content).warnings == []


@pytest.mark.parametrize(
    ("content", "fault"),
    [
        ("t,n\n2,30\n2,\n", "row 3, column n: n is missing"),
        ("stat\nFs < 1\n", "is a bound"),
        ("t(20) = 2. 25\n", "not '2. 25'"),
    ],
)
def test_the_real_fault_is_named(read, content, fault):
    with pytest.raises(InputError, match=fault):
        read(content)


def test_a_missing_scale_is_explained_once(tmp_path, capsys):
    (path := tmp_path / "cases.csv").write_text("t,n\n2,30\n3,40\n")
    assert run(["table", str(path)]) == 2
    said = capsys.readouterr().err
    assert (said.count("tau2 or omega is missing"), said.count("use curve")) == (1, 1)


def test_a_late_joint_test_gets_no_number_in_bulk(tmp_path, capsys):
    path = tmp_path / "plink.csv"
    path.write_text("TEST,OBS_CT,Z_OR_F_STAT\n" + "ADD,90,2\n" * 20 + "GENO_2DF,90,6\n")
    assert run(["table", str(path), "--fast", "--tau2", "2", "--skip-bad-rows"]) == 0
    out, err = capsys.readouterr()
    has_result = [bool(row["log_bf10"]) for row in csv.DictReader(io.StringIO(out))]
    assert has_result == [True] * 20 + [False]
    assert "row 22, column stat: 'GENO_2DF' is a joint test" in err
