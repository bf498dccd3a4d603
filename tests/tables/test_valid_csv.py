"""A valid CSV is read as Python's csv module reads it, and a stray quotation mark is caught."""

import csv
import io
import random
from unittest import mock

import pytest

import bffref
from bffref import InputError
from bffref.cli import run
from bffref.tables import text
from tests.sweeps import size

# Cut at the wrong delimiter, much of this is a header, a row, a note or a typed result.
PROSE = (
    "We saw z = 2.1 and t = 2.0 with n = 80 and p = .04",
    "we give t, df, n, p, omega, and so on",
    "see;stat;df;n;p;tau2;there",
    "a|z|n|p|estimate|se|b",
    "the t and n and p of it",
    'she said "no", twice',
    '5" pots',
    '"',
    "Oak, A. B., & Pine, C. (2001). Seeds in shade.",
    "title={Seeds}, year={2001}, pages={1}, month=may",
    "Note. Sown late",
    "*p < .05",
    "# of plots",
    "F(2, 82) was large",
    "Zürich",
)
BREAKS = (" ", ", ", "; ", "\t", "\n", "\r\n", "\n\n")


def _prose(rng):
    pieces = rng.choices(PROSE, k=rng.choice([1, 1, 2, 4]))
    return pieces[0] + "".join(rng.choice(BREAKS) + piece for piece in pieces[1:])


def _table(rng, statistic="t"):
    """Draw a table of a statistic and n, among columns of prose under headings of prose."""
    rows = rng.choice([1, 2, 3, 12])
    columns = [
        [statistic, *(f"{rng.uniform(-4, 4):.2f}" for _ in range(rows))],
        ["n", *(str(rng.randint(10, 99)) for _ in range(rows))],
    ]
    for letter in "abc"[: rng.randint(1, 3)]:
        heading = f"remark {letter}" + rng.choice(["", f": {_prose(rng)} etc"])
        columns.append([heading, *(rng.choice(["", *[_prose(rng)] * 4]) for _ in range(rows))])
    rng.shuffle(columns)
    return list(zip(*columns, strict=True))


def _saved(rng, table, path):
    """Write the table as CSV in some style, and return what the csv module reads from the file."""
    delimiter, stream = rng.choice(",;\t"), io.StringIO()
    quoting = rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    csv.writer(stream, delimiter=delimiter, quoting=quoting).writerows(table)
    path.write_bytes(stream.getvalue().removesuffix(rng.choice(["", "\r\n"])).encode())
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.reader(file, delimiter=delimiter, strict=True))


def _as_written(cell):
    """Output has one kind of line break, and spells a tab out, as it does any control character."""
    return cell.replace("\r\n", "\n").replace("\t", "\\t")


@pytest.mark.parametrize("mode", [["--digits", "15"], ["--fast"]])
def test_a_valid_file_is_read_as_the_csv_module_reads_it_and_written_whole(mode, tmp_path, capsys):
    path = tmp_path / "cases.csv"
    for seed in range(size(30, 1500)):
        rng = random.Random(f"{mode} {seed}")
        headings, *rows = _saved(rng, _table(rng), path)
        # With short reads, a quoted cell often lies across two of them.
        with mock.patch.object(text, "_CHUNK_CHARACTERS", rng.choice([40, 2**17])):
            status = run(["table", str(path), "--tau2", "2", *mode])
        said = capsys.readouterr()
        assert status == 0, (seed, said.err)
        assert "several lines" not in said.err, seed
        written_headings, *written = csv.reader(io.StringIO(said.out, newline=""))
        width = len(headings)
        usual = ["stat" if heading == "t" else _as_written(heading) for heading in headings]
        assert written_headings[:width] == usual, seed
        assert [row[:width] for row in written] == [[*map(_as_written, row)] for row in rows], seed
        t, n = ([float(row[headings.index(name)]) for row in rows] for name in "tn")
        expected = bffref.fast.log_bf10("t", t, df=[size - 1 for size in n], tau2=2)
        results = [float(row[written_headings.index("log_bf10")]) for row in written]
        assert results == pytest.approx(list(expected), abs=1e-9), seed


def test_a_valid_file_with_no_known_statistic_is_refused_by_its_own_headings(tmp_path):
    path = tmp_path / "cases.csv"
    for seed in range(size(30, 1500)):
        rng = random.Random(seed)
        _saved(rng, _table(rng, "outcome_score"), path)
        with pytest.raises(InputError, match="'outcome_score'"):
            bffref.table(path, tau2=2)


def test_prose_does_not_choose_the_delimiter_of_a_table_with_a_title_and_a_note(read):
    file = read("Table 1\nstudy;z;remark\nA;2.5;we give t, df, n, p, and so on\nB;1.1;\nNote. Ok\n")
    assert [row["stat"] for row in (one.study.fields for one in file.rows)] == ["2.5", "1.1"]


def test_commas_in_every_line_do_not_hide_a_table_of_tabs(read):
    file = read("Results, 2020\nAuthor, year\tz\nOak, 2001\t2.5\nFir, 2005\t1.1\n")
    assert [row.cells[0] for row in file.rows] == ["Oak, 2001", "Fir, 2005"]


def test_a_long_heading_can_be_named(read):
    heading = "The score, as the authors\nreport it. " * 8 + "End"
    (row,) = read(f'id,"{heading}"\nA,2.5\n', column={"z": heading}).rows
    assert row.study.fields["stat"] == "2.5"


@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize("statistic", ["2.5", "-1e-2", "z = 2.5"])
def test_two_stray_quotes_never_swallow_a_statistic_in_silence(read, delimiter, statistic):
    """The marks open and close a cell in any two columns of words, in any two rows."""
    for opens, closes in [(0, 0), (0, 3), (3, 0), (3, 3)]:
        for first, last in [(1, 2), (1, 3), (0, 2)]:
            rows = [["study", "stat", "n", "remark"]]
            rows += [[label, statistic, "40", "sown late"] for label in "ABC"]
            rows[first][opens] = '"' + rows[first][opens]
            rows[last][closes] += '"'
            if (opens, closes, last - first) == (3, 0, 1):
                continue  # No statistic lies between the marks, and the long row is a bad one.
            content = "".join(delimiter.join(row) + "\n" for row in rows)
            # Marks that swallow the statistic's heading leave no header to be found.
            cause = "stat" if (first, opens) == (0, 0) else "check its quotation marks"
            with pytest.raises(InputError, match=cause):
                read(content, {"test": "z"})


@pytest.mark.parametrize(
    "content",
    [
        'study,z,n\n"Oak, 2001,2.5,40\n"Fir, 2005",1.1,30\n',
        'study, z, remark\nA, 2.5, "late\nB, 1.1, early"\n',
        'study z remark\nA 2.5 "late\nB 1.1 early"\n',
        'study,stat,remark\nA,z = 2,"late\nB,F(2, 82) = 4.05,early"\n',
    ],
)
def test_stray_quotes_in_files_typed_by_hand(read, content):
    with pytest.raises(InputError, match=r"row 2, column .* seems to hold other rows"):
        read(content)


def test_a_line_of_prose_that_could_be_a_row_is_kept_with_a_warning(read):
    cell = "Oak and Pine.\nEcology, 2001, 12, 33"
    file = read(f'study,z,source\nA,2.5,"{cell}"\nB,1.1,"{cell}"\n')
    assert [row.cells[2] for row in file.rows] == [cell, cell]
    assert sum("several lines" in warning for warning in file.warnings) == 1


def test_a_cell_that_does_hold_rows_can_be_declared(read):
    content = 'study,z,remark\nA,2.5,"by site:\nnorth,1.1,wet"\n'
    with pytest.raises(InputError, match="--ignore remark"):
        read(content)
    file = read(content, ignore=["remark"])
    assert [row.cells[2] for row in file.rows] == ["by site:\nnorth,1.1,wet"]
    assert "read as one cell" in file.warnings[0]


def test_columns_that_are_all_chosen_by_number(read):
    file = read("who,Eff,Err\nA,0.5,0.2\n", {"test": "z"}, column={"estimate": 2, "se": 3})
    assert (file.rows[0].study.fields["estimate"], file.rows[0].study.fields["se"]) == (
        "0.5",
        "0.2",
    )


def test_a_lone_column_keeps_its_decimal_commas(read):
    assert [row.study.fields["stat"] for row in read("z\n2,5*\n1,1\n").rows] == ["2.5", "1.1"]
