import csv
import io
import json
import os
import subprocess
import sys
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import pytest

from bffref import conformance
from bffref.cli import check, run
from tests.shell import command_line, with_bffref_on_the_path

ROOT = Path(__file__).parent.parent.parent
R_BFF = str(ROOT / "tests" / "data" / "r_bff_5.0.0.csv")
MISTAKES = ROOT / "tests" / "data" / "mistakes" / "adapter.py"
ADAPTER = command_line(sys.executable, str(ROOT / "examples" / "adapter.py"))


@pytest.fixture
def call(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(check, "available_cores", lambda: 1)  # workers cost more than they save

    def call(*arguments):
        status = run(arguments)
        return status, *capsys.readouterr()

    return call


def test_the_report_fits_on_a_screen(call):
    status, out, err = call("check", R_BFF, "--quiet")
    assert (status, err) == (1, "")
    assert out.startswith("FAIL: 240 cases, 142 right, 72 wrong, 26 not finite")
    assert "60  chi2-tau4" in out
    assert "reversed in 13" in out
    assert len(out.splitlines()) <= 40
    assert max(len(line) for line in out.splitlines() if "bffref bf" not in line) <= 100


def test_json(call):
    status, out, _ = call("check", R_BFF, "--json")
    report = json.loads(out)
    assert list(report)[:4] == ["total", "passed", "failed", "causes"]
    assert (status, report["total"], report["passed"], report["failed"]) == (1, 240, 142, 98)
    assert list(report["causes"][0]) == ["id", "description", "explains", "likely", "also"]
    assert list(report["rows"][0]) == [
        *("id", "rows", "test", "tier", "verdict", "overflow", "reversed", "column", "answer"),
        *("log_bf10", "error", "digits", "cause", "note", "catches", "command", "offered"),
        "failed_before",
    ]


def test_markdown_and_text_keep_a_label_as_text(call):
    Path("a.csv").write_text("label,tier,z,tau2,bf10\n\x1b[2J<b>|*x*,[a](b),2,1,77\n")
    assert call("check", "a.csv", "-o", "report.md", "--quiet") == (1, "", "")
    markdown = Path("report.md").read_text(encoding="utf-8")
    assert markdown == call("check", "a.csv", "--markdown")[1]
    assert r"2J\<b\>\|\*x\*" in markdown
    assert r"| tier \[a\](b) | 1 | 0 | 1 |" in markdown
    assert "\x1b" not in markdown + call("check", "a.csv")[1]


def test_each_command_in_a_report_gives_the_true_value(call):
    Path("a.csv").write_text(
        "group,test,stat,df,n,alternative,omega,omega_vector,log_bf10\n"
        ",t,-2.5,,30,less,0.5,,0\n,chi2,5,2,40,,,-0.1 0.2,0\n"
        "g,z,-1,,10,,0.5,,0\ng,t,2,,20,less,0.5,,0\n"
    )
    environment = with_bffref_on_the_path()
    for row in json.loads(call("check", "a.csv", "--json")[1])["rows"]:
        shown = subprocess.run(row["command"], shell=True, capture_output=True, env=environment)
        assert row["command"].startswith("bffref ")
        assert row["log_bf10"][:-2] in shown.stdout.decode()


def test_the_python_adapter_passes_every_vector(call):
    status, out, _ = call("check", "--run", ADAPTER, "--json")
    assert (status, json.loads(out)["failed"]) == (0, 0)
    assert json.loads(out)["total"] >= 1000


def test_a_program_answers_a_files_cases(call):
    Path("a.csv").write_text("t,n1,n2\n2.5,10,20\n-1,30,40\n")
    status, out, _ = call("check", "a.csv", "--omega", "0.5", "--run", ADAPTER)
    assert (status, out[:22]) == (0, "PASS: 2 cases, 2 right")


def test_vectors_answered_row_by_row_pass_and_unanswered_do_not(call):
    assert call("vectors", "--test", "t,f", "--tier", "everyday", "-o", "v.csv")[0] == 0
    assert call("check", "v.csv")[0] == 2
    assert call("table", "v.csv", "--fast", "-o", "a.csv")[0] == 0
    status, out, _ = call("check", "a.csv")
    assert status == 0
    assert "tier everyday" in out


def test_vectors_as_csv_and_json(call):
    filters = ["--test", "z", "--test", "F", "--level", "omega", "--no-groups"]
    rows = list(csv.DictReader(io.StringIO(call("vectors", *filters)[1])))
    assert {(row["test"], row["tau2"], row["group"], row["vectors_format"]) for row in rows} == {
        ("z", "", "", "1"),
        ("f", "", "", "1"),
    }
    document = json.loads(call("vectors", *filters, "--json")[1])
    assert document["format"] == 1
    assert document == conformance.vectors(test=["z", "F"], level="omega", groups=False)
    assert "make_vectors" in document["provenance"]
    assert [row["expected_log_bf10"] for row in document["rows"]] == [
        row["expected_log_bf10"] for row in rows
    ]


def test_vectors_stored_in_format_1_are_still_judged(call):
    status, out, _ = call("check", str(ROOT / "tests" / "data" / "vectors_format_1.csv"), "--json")
    assert (status, json.loads(out)["total"]) == (0, 16)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "nothing to judge"),
        (["missing.csv"], "cannot read"),
        ([R_BFF, "--tolerance", "-1"], "tolerance"),
        ([R_BFF, "--tier", "large"], "--tier"),
        ([R_BFF, "--timeout", "1"], "--timeout"),
        ([R_BFF, "--test", "z,t"], "--test"),
        ([R_BFF, "--json", "--markdown"], "--markdown"),
        (["--run", "cat", "--n", "5"], "--n"),
        (["--run", "cat", "--tier", "huge"], "tier must be"),
        (["--run", "cat", "--timeout", "nan"], "timeout"),
        (["--run", " "], "must be a command"),
        ([R_BFF, "--probe"], "--probe is for --run"),
        ([R_BFF, "--no-groups"], "--no-groups chooses"),
        ([R_BFF, "--baseline", R_BFF], "--baseline takes"),
    ],
)
def test_bad_input(call, arguments, message):
    status, out, err = call("check", *arguments, "-o", "report.txt")
    assert (status, out, len(err.splitlines())) == (2, "", 1)
    assert message in err
    assert not list(Path().iterdir())


DECLINER = """import csv, sys
for row in csv.DictReader(sys.stdin):
    print("Error in t_test():", "  no t, " + "really " * 40 + "none", sep="\\n", file=sys.stderr)
    print("NA" if row["test"] == "t" else row["stat"])
"""


def test_a_programs_errors_are_shown_once_and_its_answers_saved(call):
    Path("p.py").write_text(DECLINER)
    run = ["--run", f'"{sys.executable}" -S p.py', "--tier", "trivial", "--test", "t,chi2"]
    status, out, _ = call("check", *run, "--save-answers", "saved.csv")
    assert status == 1
    assert out.count("really " * 40 + "none") == 1
    assert "4 not offered" in out
    assert "add --test chi2" in out
    assert call("check", "saved.csv")[1] == out.partition("\nThe program's")[0]
    assert call("check", *run, "-o", "p.py")[0] == 2
    assert call("check", *run, "--save-answers", "x.csv", "-o", "x.csv")[0] == 2
    assert Path("p.py").read_text() == DECLINER


@pytest.mark.parametrize(
    "arguments",
    [
        ["check", "a.csv", "-o", "a.csv"],
        ["check", "a.csv", "--run", "cat", "--save-answers", "./a.csv"],
        ["check", "a.csv", "-o", "report.csv"],
        ["check", "a.csv", "--json", "-o", "report.md"],
        ["vectors", "--json", "-o", "v.csv"],
        ["vectors", "-o", "v.png"],
        ["vectors", "-o", "v.xml"],
        ["check", "a.csv", "--json", "-o", "report.xml"],
        ["vectors", "--study", "z 2"],
        ["vectors", "--study", "test=z stat=2"],
        ["vectors", "--study", "test=z stat=2 tau2=1", "--tier", "large"],
    ],
)
def test_no_output_destroys_the_input_or_belies_its_name(call, arguments):
    Path("a.csv").write_text("z,tau2,log_bf10\n2,1,0\n")
    assert call(*arguments)[0] == 2
    assert {path.name: path.read_text() for path in Path().iterdir()} == {
        "a.csv": "z,tau2,log_bf10\n2,1,0\n"
    }


def test_the_python_adapter_passes_the_inverse_moment_vectors(call):
    assert (
        call("check", "--run", ADAPTER, "--prior", "inverse-moment", "--tier", "everyday")[0] == 0
    )
    assert call("vectors", "--prior", "inverse-moment", "-o", "v.json")[0] == 0
    assert json.loads(Path("v.json").read_text())["rows"][0]["prior"] == "inverse-moment"


def test_bad_rows_are_listed_together_or_skipped_with_their_groups(call):
    Path("a.csv").write_text(
        "group,z,tau2,r,mine\ng,2,1,0,9\ng,2,-1,0,\n,2,1,0,0.6534264097\n,x,1,0,1\n"
    )
    status, _, err = call("check", "a.csv", "--column", "log_bf10=mine")
    assert (status, "row 3" in err, "row 5" in err) == (2, True, True)
    status, out, err = call("check", "a.csv", "--column", "log_bf10=mine", "--skip-bad-rows")
    assert (status, out[:22]) == (0, "PASS: 1 case, 1 right.")
    assert "note:" in err
    assert "group 'g' is not judged" in err


def test_a_program_is_sent_the_statistic_that_a_row_stands_for(call):
    Path("a.csv").write_text("test,estimate,se,n,omega\nt,0.5,0.3,30,0.5\n")
    assert call("check", "a.csv", "--run", ADAPTER)[0] == 0


def test_python_gives_the_report_of_the_command_line(call):
    command = command_line(sys.executable, str(MISTAKES), "crash-on-one-df")
    options = {"level": "omega", "tier": "everyday", "test": "chi2"}
    flags = [f"--{name}={value}" for name, value in options.items()]
    report = conformance.check_command(command, probe=True, **options)
    assert (
        json.loads(call("check", "--run", command, "--probe", "--json", *flags)[1])
        == report.to_dict()
    )
    [probe] = report.to_dict()["probes"]
    assert (probe["kind"], probe["failing"][0]["df"], probe["passing"][0]["df"]) == (
        "case",
        "1",
        "2",
    )
    assert "With df = 1 it gives no answer. With df = 2 it passes." in report.to_markdown()


def test_the_command_line_uses_every_core_unless_told(call, monkeypatch):
    jobs = []
    monkeypatch.setattr(check, "available_cores", lambda: 7)
    monkeypatch.setattr(
        "bffref.conformance.reporting.checker.map_chunks",
        lambda judge, items, count: jobs.append(count) or judge(items),
    )
    Path("a.csv").write_text("z,tau2,r,log_bf10\n2,1,0,0.6534264097\n")
    assert call("check", "a.csv")[0] == call("check", "a.csv", "--jobs", "3")[0] == 0
    assert conformance.check_file("a.csv")
    assert jobs == [7, 3, 1]


def test_a_baseline_sets_the_status_and_junit_is_written(call):
    Path("a.csv").write_text("z,tau2,r,log_bf10\n2,1,0,9\n2,1,0,0.6534264097\n")
    assert call("check", "a.csv", "--no-diagnosis", "-o", "old.json")[0] == 1
    assert call("check", "a.csv", "--baseline", "old.json", "-o", "old.json")[0] == 2
    assert call("check", "a.csv", "--baseline", "old.json")[0] == 0
    Path("a.csv").write_text("z,tau2,r,log_bf10\n2,1,0,0.6534264097\n2,1,0,9\n")
    assert call("check", "a.csv", "--baseline", "old.json", "-o", "report.xml")[0] == 1
    assert ElementTree.parse("report.xml").find(".//failure/..").get("name") == "row 3"


@pytest.mark.parametrize("command", ["vectors", "bf z 1 --tau2 1"])
def test_a_closed_pipe_ends_quietly(command):
    reader, writer = os.pipe()
    os.close(reader)
    buffered = {name: value for name, value in os.environ.items() if name != "PYTHONUNBUFFERED"}
    arguments = [sys.executable, "-m", "bffref", *command.split()]
    done = subprocess.run(arguments, stdout=writer, stderr=subprocess.PIPE, env=buffered)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


def test_a_files_group_is_probed_through_the_study_that_fails(call):
    Path("a.csv").write_text("group,test,stat,n,omega\ng,z,1,30,0.5\ng,t,2.7,180,0.5\n")
    command = command_line(sys.executable, str(MISTAKES), "z-past-100")
    [probe] = conformance.check_command(command, "a.csv", probe=True, diagnosis=False, r=1).probes
    assert (probe.kind, probe.test, probe.failing[0]["df"]) == ("case", "two-sided t", "101")


def test_a_program_that_dies_part_of_the_way_fails_though_every_answer_is_right(call):
    command = command_line(sys.executable, str(MISTAKES), "dies-after-60")
    options = ["--run", command, "--level", "omega", "--tier", "everyday", "--test", "z"]
    assert call("check", *options, "-o", "old.json")[0] == 1
    old = json.loads(Path("old.json").read_text(encoding="utf-8"))
    assert (old["failed"], "It had answered 60 of them" in old["fault"]) == (0, True)
    assert "MemoryError: the buffer is full" in old["error_output"]

    report = conformance.Report((conformance.Result(**old["rows"][0]),), (), "1e-8", False)
    broken = replace(report, fault=old["fault"], error_output=old["error_output"])
    assert str(broken).startswith("FAIL: 1 case, 1 right, but the program broke off.")
    assert "Traceback" in str(broken) and "Traceback" in broken.to_markdown()
    assert "Traceback" in ElementTree.fromstring(broken.to_junit().encode()).findtext(".//failure")
    assert call("check", *options, "--baseline", "old.json")[0] == 0
