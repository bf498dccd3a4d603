"""Other programs' exports. Expected fields are read off each table by eye."""

import csv
import gzip
import io
from fractions import Fraction
from pathlib import Path

import pytest

from bffref import InputError
from bffref.cli import run
from bffref.tables import limits, sources

INPUTS = Path(__file__).parent.parent / "data" / "inputs"
EXPECTED = [
    case | {"path": path.with_name(case["file"])}
    for path in sorted(INPUTS.rglob("expected.csv"))
    for case in csv.DictReader(path.read_text(encoding="utf-8").splitlines())
]


@pytest.mark.parametrize("how", ["--digits 12 --jobs 1", "--fast"])
@pytest.mark.parametrize("case", EXPECTED, ids=lambda case: f"{case['file']} {case['options']}")
def test_each_kind_of_file_is_read_or_flagged(case, how, capsys):
    status = run(["table", str(case["path"]), *case["options"].split(), *how.split(), "--quiet"])
    out, err = capsys.readouterr()
    got = [float(row["log_bf10"]) for row in csv.DictReader(io.StringIO(out)) if row["log_bf10"]]
    wanted = list(map(float, case["log_bf10"].split()))
    is_read = status == 0 and got == pytest.approx(wanted, rel=1e-7)
    is_flagged = err != "" and any(word in err.lower() for word in case["flag_mentions"].split("|"))
    outcomes = {"read": is_read, "flag": is_flagged, "read quietly": is_read and not err}
    assert outcomes.get(case["outcome"], is_read or is_flagged)


LAYOUTS = {
    "statsmodels": (
        ",sum_sq,df,F,PR(>F)\nC(g),5,2.0,4.5,0.02\nResidual,15,27.0,NaN,NaN\n",
        ["test f stat 4.5 df 2 df2 27"],
    ),
    "broom, two models": (
        "term,df,sumsq,statistic,p.value\na,1,9,3.5,.1\nResiduals,8,2,NA,NA\n"
        "a,3,9,4.5,.01\nResiduals,20,2,NA,NA\n",
        ["test f stat 3.5 df 1 df2 8", "test f stat 4.5 df 3 df2 20"],
    ),
    "SPSS one-way": (
        "ANOVA\n,Sum of Squares,df,Mean Square,F,Sig.\nBetween Groups,8,2,4,4.5b,.02\n"
        "Within Groups,24,27,.9,,\nTotal,32,29,,,\nb. Predictors: (Constant), dose\n",
        ["test f stat 4.5 df 2 df2 27"],
    ),
    "SPSS t": (
        ",,Levene's Test,,t-test for Equality of Means\n,,F,Sig.,t,df,Sig. (2-tailed),CI,\n"
        ",,,,,,,Lower,Upper\nx,Equal variances assumed,1.1,.3,-2.5,6,.05,-1.8\n",
        ["test t stat -2.5 df 6"],
    ),
    "SPSS chi2": (
        ",Value,df,Asymptotic Significance (2-sided)\nPearson Chi-Square,8.5a,2,.01\n"
        "N of Valid Cases,120,,\na. 0 cells (0.0%) have expected count less than 5.\n",
        ["test chi2 stat 8.5 df 2 n 120"],
    ),
    "JASP chi2": (",Value,df,p\nΧ²,8.5,2,0.01\nN,120,,\n", ["test chi2 stat 8.5 df 2 n 120"]),
    "JASP t": (",Test,Statistic,df,p\nx,Welch,2.5,40.5,0.02\n", ["test t stat 2.5 df 40.5"]),
    "JASP sphericity": (
        "Cases,Correction,df,F,p\ntime,None,2,4.5,.02\n,Huynh-Feldt,1.5,4.5,.03\n"
        "Residuals,None,40,,\n,Huynh-Feldt,30,,\n",
        ["test f stat 4.5 df 2 df2 40", "test f stat 4.5 df 1.5 df2 30"],
    ),
    "old statcheck": (
        "Source,Statistic,df1,df2,Test.Comparison,Value\na,r,NA,9,=,0.8\nb,Chi2,2,NA,=,5.5\n",
        ["test t stat 4 df 9 n 11 predictors 1", "test chi2 stat 5.5 df 2"],
    ),
    "metafor": ("study,yi,vi\na,0.5,0.04\n", ["test z stat 2.5"]),
    "metafor, F": ("F,df1,df2,n1i,n2i\n4.5,1,58,30,30\n", ["test f stat 4.5 df 1 df2 58"]),
    "pingouin": (",n,r,CI95%,p-val\npearson,11,0.8,x,0.003\n", ["test t stat 4 n 11 predictors 1"]),
    "PLINK 1.9": (
        " CHR  SNP A1 TEST NMISS  OR STAT  P\n   1  rs1  A  ADD   90 1.5  2.5 .01\n",
        ["test z stat 2.5 n 90"],
    ),
    "write.table": ('"t" "n"\n"a b" 2.5 30\n', ["test t stat 2.5 n 30"]),
    "write.table, unquoted": ("lab\tz\n1\tx\t2.5\n2\ty\t3\n", ["test z stat 2.5", "test z stat 3"]),
    "a delimiter at each end": ('"id";"z";"n"\n"1";2.5;30;\n', ["test z stat 2.5 n 30"]),
    "runs of tabs": ("id\t\tz\t\tn\n1\t\t\t2.5\t30\n", ["test z stat 2.5 n 30"]),
    "a list": (
        "# t tests, mine\n\nt = 2.5, df = 9 # not t(3) = 1\n#z = 4\n",
        ["test t stat 2.5 df 9"],
    ),
    "a commented result": ("stat\n# z = 4\nz = 2.5**\n", ["test z stat 2.5"]),
    "mixed sources": (
        "test,stat,b,se,p\nz,2.5,5,2,.01\nz,,3,2,.13\n",
        ["test z stat 2.5", "test z stat 1.5"],
    ),
    "a label like a note": ("id,stat\nNote 1,z = 2.5\n", ["test z stat 2.5"]),
    "unrelated words": ("z,prior,shape\n2.5,flat,round\n", ["test z stat 2.5"]),
}


def fields_in(text):
    words = text.split()
    values = (word if word.isalpha() or word == "chi2" else Fraction(word) for word in words[1::2])
    return dict(zip(words[::2], values, strict=True))


@pytest.mark.parametrize("name", LAYOUTS)
@pytest.mark.parametrize("saved", [str.encode, lambda text: gzip.compress(text.encode("utf-16"))])
def test_a_known_layout(read, name, saved):
    content, expected = LAYOUTS[name]
    file = read(saved(content), {"tau2": "2"})
    assert file.fields == [fields_in(f"{text} tau2 2") for text in expected]
    assert file.warnings == []


@pytest.mark.parametrize(
    ("content", "doubt", "way_out"),
    [
        ("t,r,n\n2.3,.35,40\n", "looks like a correlation", {"column": ("r=r",)}),
        ("r,n\n.35,40\n", "is read as a correlation", {"column": ("correlation=r",)}),
        ("z,SE(z),n\n.3,.1,40\n", "If 'z' is an estimate", {"ignore": ("SE(z)",)}),
        ("z,se,n\n.3,.1,40\n", "If 'z' is an estimate", {"ignore": ("se",)}),
        ("t,N,drug,sham\n2,50,20,30\n", "for two groups", {"column": ("n1=drug", "n2=sham")}),
        ("t,n,covariates\n2,50,3\n", "for a regression", {"column": ("predictors=covariates",)}),
        ("t,n,n_per_group\n2,50,25\n", "Column 'n_per_group'", {"ignore": ("n per group",)}),
        ("t,n,# Tails (O)\n2,50,1\n", "alternative is two-sided", {"ignore": ("3",)}),
        ("t,n,two_tailed\n2,50,no\n", "alternative is two-sided", {"ignore": ("two_tailed",)}),
        ("t,n,paired\n2,50,FALSE\n", "design is one-sample", {"ignore": ("paired",)}),
        ("z,n,how\n2,50,unpaired test\n", "'unpaired' is not acted on", {"ignore": ("how",)}),
        ("op,z\n<,2\n", "may make the statistic a bound", {"ignore": ("op",)}),
        ("z,n\n2,50\nNote. All tests one-tailed.\n", "row 3: 'one-tailed'", None),
        ("z,n\n2,50.5\n3,7.5\n", "row 2: n = 50.5 is not a whole number", None),
        ("F,df1,df2,n\n2,2,58,30\n", "cannot fit n = 30", None),
        ("t,df,N,men,women\n2,49,50,20,30\n", "the statistic.", {"ignore": ("men", "women")}),
        ("t,n,priro\n2,50,inverse-moment\n", "looks like prior", {"column": ("prior=priro",)}),
        ("z,p\n2,.05\nNA,.04\n", "row 3 has no statistic", None),
        ("OBS_CT,T_STAT\n900,2\n", "--predictors, covariates included", None),
    ],
)
def test_a_doubt_and_its_way_out(read, content, doubt, way_out):
    (warning,) = read(content).warnings
    assert doubt in warning
    if way_out:
        assert read(content, **way_out).warnings == []


@pytest.mark.parametrize(
    "content",
    [
        "t,r,n\n2.3,0.5,40\n2,9.99,30\n",
        "predictor,t,n,year\nage,2.5,40,2001\n",
        "z,p_comp,p,details\n2,<,.05,1\n",
        "t,n,n1,n2\n2,50,,\n2,,20,30\n",
        "t,df,N,men,women,p\n2,49,50,20,30,.05\n",
        "t,n1,n2,method\n2,20,30,Two Sample t-test\n",
        "chi2,df,n,note\n2,1,50,one-tailed\n",
    ],
)
def test_a_clean_file_gets_no_warning(read, content):
    assert read(content).warnings == []


def test_the_reading_is_shown(read):
    notes = read("Lab,t value,N,p\nA,2.5,30,.02\n").notes
    for part in ("'t value' as stat", "not used: 'Lab', 'p'", "one-sample", "df = n − 1", "r = 1"):
        assert part in notes


def test_a_prior_is_found_however_late_it_is_named(read):
    file = read("z,prior,shape\n" + "1,,\n" * 300 + "2,Inverse moment,3\n")
    assert file.fields[-1] == {"test": "z", "stat": 2, "prior": "inverse-moment", "shape": 3}


def test_bad_rows_are_listed_together_or_skipped(read):
    content = "Z,n\n1,10\n" + "n.s.,10\n" * 23 + "2,10,5\n"
    with pytest.raises(InputError, match="24 rows cannot be used") as caught:
        read(content)
    for part in ("row 22, column stat", "under 'Z' is 'n.s.'", "and 4 more", "--skip-bad-rows"):
        assert part in str(caught.value)
    file = read(content, skip_bad_rows=True)
    assert len(file.rows) == 1
    assert "24 rows were skipped" in file.warnings[0]


@pytest.mark.parametrize(
    ("dialect", "message"),
    [
        ({"column": ("stat",)}, "NAME=HEADING"),
        ({"column": ("n=size",)}, "no column is headed 'size'; the file has 'x', 'x', 'z'"),
        ({"column": ("n=x",)}, "give 1 or 2"),
        ({"ignore": ("z",)}, "--column stat=HEADING"),
    ],
)
def test_a_choice_that_cannot_be_met(read, dialect, message):
    with pytest.raises(InputError, match=message):
        read("x,x,z\n1,2,3\n", **dialect)


def test_gzip_is_refused_as_soon_as_it_is_seen_to_swell_too_far(read, monkeypatch):
    monkeypatch.setattr(limits, "MAX_TEXT_BYTES", 2**22)
    monkeypatch.setattr(sources, "_BLOCK_BYTES", 2**16)
    monkeypatch.setattr(sources, "_SAMPLE_BYTES", 2**16)
    packed = gzip.compress(b"z\n" + b"1\n" * 2**22, 1)
    with pytest.raises(InputError, match="once gzip is undone"):
        read(packed[:-10])  # the damage at its end is never reached
    with pytest.raises(InputError, match="damaged"):
        read(packed[:40])
