import io
import re
import sys
from fractions import Fraction

import pytest

from bffref import InputError
from bffref.reading.studies import plain_fields
from bffref.tables import limits, vocabulary
from bffref.tables.reader import Dialect, open_cases

CLEAN = """\
site,test,stat,df,n,alternative
Zürich,t,9.38,83,84,greater
Málaga,t,-2.125,1233,1234,two-sided
"""
FIELDS = [
    {"test": "t", "stat": Fraction("9.38"), "df": 83, "n": 84, "alternative": "greater"},
    {"test": "t", "stat": Fraction("-2.125"), "df": 1233, "n": 1234, "alternative": "two-sided"},
]
HEADER, BODY = CLEAN.split("\n", 1)
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")
SAME_AS_CLEAN = {
    "clean": CLEAN,
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be")},
    "utf-32": CLEAN.encode("utf-32"),
    "tabs": CLEAN.replace(",", "\t"),
    "Excel's Unicode text": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "semicolons": CLEAN.replace(",", ";"),
    "decimal commas": EUROPEAN,
    "decimal commas and thousands": EUROPEAN.replace("1234", "1.234").replace("1233", "1 233"),
    "thousands": CLEAN.replace("1234", '"1,234"'),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "no last newline": CLEAN.rstrip(),
    "DOS end mark": CLEAN + "\x1a",
    "capitals and spaces": " Site , TEST,Stat ,DF, N,Alternative\n" + BODY.replace(",", " , "),
    "other names": "study,Test type,statistic,dof,Sample size,tails\n" + BODY,
    "NumPy's comment mark": "# " + CLEAN,
    "title": "Table 3, all sites (2015)\n\n" + CLEAN,
    "Excel's sep line": "sep=;\n" + EUROPEAN,
    "empty rows": "\n" + CLEAN.replace("\n", "\n\n,,,,,\n"),
    "empty last columns": CLEAN.replace("\n", ",,\n"),
    "Unicode minus": CLEAN.replace("-2", "−2"),
    "en dash": CLEAN.replace("-2", "–2"),
    "exponents": CLEAN.replace("9.38", "9.38E+00").replace("-2.125", "-2125 × 10^-3"),
    "test in the heading": "site,t value,df1,N,alt\n" + BODY.replace(",t,", ","),
    "R": '"","site","test","stat","df","df2","n","alternative"\n'
    '"1","Zürich","t",9.38,83,NA,84,"greater"\n"2","Málaga","t",-2.125,1233,NA,1234,"two.sided"\n',
    "as reported": "site,stat,n,alternative\nZürich,t(83) = 9.38,84,greater\n"
    'Málaga,"t(1,233) = −2.125, p = .03",1234,two-tailed\n',
}


@pytest.mark.parametrize("name", SAME_AS_CLEAN)
def test_files_as_people_save_them(read, name):
    file = read(SAME_AS_CLEAN[name])
    assert (file.fields, file.labels, file.warnings) == (FIELDS, ["Zürich", "Málaga"], [])


@pytest.mark.parametrize(
    ("encoding", "label"),
    [("cp1252", "Zürich"), ("cp1251", "Московский университет"), ("cp932", "東京大学の研究室")],
)
def test_a_code_page_is_guessed_aloud_or_named(read, encoding, label):
    content = f"site,z,n\n{label},2.5,30\n".encode(encoding)
    guessed, named = read(content), read(content, encoding=encoding)
    assert guessed.labels == named.labels == [label]
    assert "--encoding" in guessed.warnings[0]
    assert named.warnings == []


def test_standard_input(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(EUROPEAN.encode("utf-16"))))
    with open_cases("-", Dialect(), {}) as file:
        assert file.count() == 2
        assert [row.study.fields["stat"] for row in file] == ["9.38", "-2.125"]


@pytest.mark.parametrize(
    ("report", "expected"),
    [
        ("t(83) = 9.38", "test t stat 9.38 df 83"),
        ("t(41.7)=−2.1; p<.05", "test t stat -2.1 df 41.7"),
        ("t(41,7) = 2,1", "test t stat 2.1 df 41.7"),
        ("F(2, 82) = 4.05", "test f stat 4.05 df 2 df2 82"),
        ("F(1,234) = 4.05, ηp2 = .02", "test f stat 4.05 df 1 df2 234"),
        ("F(1,5; 60,5) = 4,05", "test f stat 4.05 df 1.5 df2 60.5"),
        ("χ²(6, N = 707) = 12.65", "test chi2 stat 12.65 df 6 n 707"),
        ("X2 (6, n = 1,707) = 12.65", "test chi2 stat 12.65 df 6 n 1707"),
        ("z = 2.5, N = 100, ns", "test z stat 2.5 n 100"),
        ("X-squared = 12.65, df = 6, p-value = 0.049", "test chi2 stat 12.65 df 6"),
    ],
)
def test_statistics_as_reported(read, report, expected):
    words = expected.split()
    assert plain_fields(read(f'stat\n"{report}"\n').rows[0].study) == dict(
        zip(words[::2], words[1::2], strict=True)
    )


def test_a_report_with_an_unquoted_comma_is_one_cell(read):
    (row,) = read("study,stat,n\nA,F(2, 82) = 4.05,85\n").rows
    assert plain_fields(row.study) == {
        "test": "f",
        "stat": "4.05",
        "df": "2",
        "df2": "82",
        "n": "85",
    }


@pytest.mark.parametrize(
    ("content", "dialect", "stat", "n"),
    [
        ('z,n\n2.381,"1,234"\n', {}, "2.381", 1234),
        ('z,n\n2.381,"1,000"\n', {}, "2.381", 1000),
        ('z,n\n2,"1,234"\n', {}, "2", 1234),
        ("z;n\n2,381;84\n", {}, "2.381", 84),
        ("z;n\n2,5;1.000\n", {}, "2.5", 1000),
        ("z,n\n2.5,84.000\n", {}, "2.5", 84),
        ("z;n\n1.234,5;1'000\n", {}, "1234.5", 1000),
        ("z\tn\n1,234\t84\n", {"decimal": "comma"}, "1.234", 84),
        ("z\tn\n1,234\t84\n", {"decimal": "point"}, "1234", 84),
    ],
)
def test_three_digits_after_a_mark(read, content, dialect, stat, n):
    (fields,) = read(content, **dialect).fields
    assert (fields["stat"], fields["n"]) == (Fraction(stat), n)


@pytest.mark.parametrize("vector", ["0.1 0.25", "0.1,0.25", "0.1, 0.25", "0,1 0,25", "0,1; 0,25"])
def test_a_vector_of_effects(read, vector):
    assert (
        read(f'z,omega_vector\n3,"{vector}"\n').rows[0].study.fields["omega_vector"] == "0.1 0.25"
    )


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "the file is empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), "neither text nor"),
        (b"\xd0\xcf\x11\xe0 and so on", "xls file"),
        ("test,value\nz,2\nz,3\n", "column stat is missing"),
        ("t,z,n\n1,2,3\n", "columns 't' and 'z' both mean stat"),
        ("z,n\n1,10\n\nz,n,r\n2,20,1\n", "row 1 looks like part of a table"),
        ("z,n\n2,5,84\n", "row 2, column 3: '84' has no heading"),
        ('z,n,note\n1,10,"open\n2,20,x\n', "row 2: a quotation mark"),
        ('z,n,note\n1,10,"open\n2,20,shut"\n', "row 2, column 'note': the cell runs over"),
        ("chi2\tn\n5\t9\n1,234\t84\n", "row 3, column stat: '1,234' may have a decimal mark"),
        ('chi2,n\n"12,5",9\n1.234,84\n', "row 3, column stat: '1.234' may have a decimal mark"),
        ("z;n\n2;1.000\n", "row 2, column n: '1.000' may have a decimal mark"),
        ('stat\n"χ²(1,200) = 3.84"\n', "row 2, column stat: .* is ambiguous"),
        ('stat\n"t(1,200) = 2.5"\n', "row 2, column stat: .* is ambiguous"),
        ('stat\n"t(1,58) = 2.5"\n', "row 2, column df: '1,58' is not one number"),
        ("stat\nF(2) = 4\n", "row 2, column stat: .* two degrees of freedom"),
        ("stat,df\nt(83) = 9.38,84\n", "row 2, column df: df is given as both '83' and '84'"),
        ('stat,n\n"z = 2, N = 10",12\n', "row 2, column n: n is given as both"),
        ("z\nt(9) = 2\n", "row 2, column test: test is given as both 'z' and 't'"),
    ],
)
def test_what_cannot_be_read_safely_is_refused(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("z,alternative\n1,less\n2,\n3,\n", "row 3, column alternative: .* two-sided"),
        ("z,r\n1,2\n2,NA\n", "row 3, column r: empty cells are taken as 1"),
        ("z,h1\n1,greater\n2,less\n", "row 2, column 'h1': 'greater' is not acted on"),
        ("t,n,predictors\n2,50,3\n2,60,\n", "row 3, column predictors: .* one-sample"),
        ("z,n,year\n2.5,1,234,\n", "row 2 has more cells than the header"),
        ("test,stat,t\nz,1,2\n", "only 'stat' is read"),
    ],
)
def test_a_doubt_is_voiced_once(read, content, message):
    (warning,) = read(content).warnings
    assert re.search(message, warning)


def test_a_note_of_several_lines_is_kept(read):
    rows = read('z,n,note\n1,10,"slow, noisy,\nand late, too"\n2,20,\n').rows
    assert [row.cells[2] for row in rows] == ["slow, noisy,\nand late, too", ""]


def test_an_option_fills_gaps_but_never_overrides(read):
    assert [row["r"] for row in read("z,r\n1,2.0\n2,\n", {"r": "2"}).fields] == [2, 2]
    with pytest.raises(InputError, match="row 3, column r: r is given as both '3' and '2'"):
        read("z,r\n1,2\n2,3\n", {"r": "2"})


@pytest.mark.parametrize("column", ["log_bf10", "log_bf01", "log10_bf10", "log10_bf01", "bf01"])
def test_an_answer_that_is_not_finite_differs_from_a_missing_one(read, column):
    rows = read(f"z,{column.upper()}\n1,NaN\n1,-Inf\n1,NA\n1,\n").rows
    assert column in vocabulary.ANSWER_COLUMNS
    assert [row.study.fields.get(column) for row in rows] == ["NaN", "-Inf", None, None]


def test_a_superscript_is_not_read_as_a_digit(read):
    with pytest.raises(InputError, match="n must be a finite real number, not '10²'"):
        read("z,n\n2,10²\n")


def test_limits(read, monkeypatch):
    def with_note(length):
        return f"z,note\n1,{'x' * length}\n"

    assert len(read(with_note(50_000)).rows) == 1
    for length in (50_001, 200_000):
        with pytest.raises(InputError, match="row 2: a cell has over 50,000 characters"):
            read(with_note(length))
    with pytest.raises(InputError, match="line 2 has over 1,000,000 characters"):
        read(with_note(10**6))
    assert read("title\n" * 100 + "z\n1\n").rows[0].number == 102
    with pytest.raises(InputError, match="column stat is missing"):
        read("title\n" * 101 + "z\n1\n")
    monkeypatch.setattr(limits, "MAX_TEXT_BYTES", 100)
    with pytest.raises(InputError, match="the file is over"):
        read(with_note(100))
