"""Programs that crash, hang or garble. Each answers with the statistic, to show its place."""

import pytest

from bffref import InputError
from bffref.conformance.asking import exchange, shell, suite
from bffref.conformance.asking.answers import Answer
from bffref.conformance.asking.retries import Program
from tests.shell import THEN, command_line, needs_cat, python

PROBLEMS = suite.select(tier="everyday", level="tau2", test=["z", "f"])[::6]
STATS = [problem.rows[0]["stat"] for problem in PROBLEMS]
BAD = {STATS[0], STATS[9], STATS[10]}
STYLES = {
    "ids": ("print('id,log_bf10')", "print(row['id'], row['stat'], sep=',')", ""),
    "bare": ("", "print(row['stat'])", ""),
    "all at the end": ("out = ['log_bf10']", "out.append(row['stat'])", "print(*out, sep='\\n')"),
}


def adapter(style, fault, bad=BAD):
    before, each, after = STYLES[style]
    return python(
        f"{before}\nfor row in csv.DictReader(sys.stdin):\n"
        f"    if row['stat'] in {bad!r}: {fault}\n    {each}\n{after}"
    )


def ask(command, problems=PROBLEMS, timeout=60):
    program = Program(command, problems, timeout)
    pairs = list(program.answers())
    assert not program.fault
    assert sorted(at for at, _ in pairs) == list(range(len(problems)))
    return [answer for _, answer in sorted(pairs)]


def assert_only_these_failed(answers, bad, note):
    for stat, answer in zip(STATS, answers, strict=True):
        assert answer.texts == (() if stat in bad else (stat,))
        assert (note in answer.note) if stat in bad else not answer.note


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize(
    ("fault", "note"),
    [
        ("1 / 0", "crashed with status 1: ZeroDivisionError"),
        ("sys.stdout.write(row['id'] + ',1.'); sys.stdout.flush(); os._exit(3)", "status 3"),
        ("os.kill(os.getpid(), 9)", "crashed"),
        ("row['stat'] = '@!'", "garbled"),
        ("continue", ""),
    ],
)
@pytest.mark.sweep(keep=5)
def test_a_fault_is_held_against_its_own_cases(style, fault, note):
    assert_only_these_failed(ask(adapter(style, fault)), BAD, note)


def test_a_hang_is_held_against_its_own_case():
    answers = ask(adapter("ids", "time.sleep(999)", {STATS[3]}), timeout=2)
    assert_only_these_failed(answers, {STATS[3]}, "timed out after 2 s")


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.sweep(keep=1)
@needs_cat
def test_a_pipeline_that_hides_a_crash_still_shows_its_message(style):
    assert_only_these_failed(ask(adapter(style, "1 / 0") + " | cat"), BAD, "ZeroDivisionError")


def test_a_flood_is_stopped(monkeypatch):
    monkeypatch.setattr(shell, "MAX_OUTPUT_BYTES", 2**20)
    fault = "[print('x' * 999, time.sleep(1e-4)) for _ in iter(int, 1)]"
    assert_only_these_failed(ask(adapter("ids", fault, {STATS[3]})), {STATS[3]}, "MiB of output")


def test_a_test_that_is_not_implemented_leaves_the_others_judged():
    z = {problem.rows[0]["stat"] for problem in PROBLEMS if problem.test != "f"}
    assert_only_these_failed(ask(adapter("all at the end", "1 / 0", z)), z, "ZeroDivisionError")


def test_a_program_that_never_works_is_soon_given_up(tmp_path):
    runs = tmp_path / "runs"
    command = python(f"open({str(runs)!r}, 'a').write('.'); sys.exit('Error: no')")
    answers = ask(command, suite.select())
    assert all("status 1: Error: no" in answer.note for answer in answers)
    assert len(runs.read_text()) < 25


def test_a_program_that_always_hangs_is_soon_given_up(tmp_path):
    runs = tmp_path / "runs"
    runs.touch()
    command = f"echo x>> {command_line(runs)}{THEN}{python('time.sleep(999)')}"
    answers = ask(command, suite.select(), timeout=0.1)
    assert all("timed out" in answer.note for answer in answers)
    assert len(runs.read_text().splitlines()) < 10


@needs_cat
def test_a_program_that_copies_its_input_answers_nothing():
    assert not any(answer.texts for answer in ask("cat"))


def test_a_command_that_does_not_exist_is_an_error():
    with pytest.raises(InputError, match=r"cannot be run.*no-such-program"):
        ask("no-such-program")


def test_a_crash_after_the_last_answer_is_mentioned():
    with pytest.warns(UserWarning, match="^the program answered, and then crashed with status 4$"):
        answers = ask(adapter("ids", "pass") + f"{THEN}exit 4")
    assert [answer.texts for answer in answers] == [(stat,) for stat in STATS]


SINGLE, GROUP = PROBLEMS[0], next(p for p in suite.select() if len(p.rows) == 2)
A, B = SINGLE.id, GROUP.id


@pytest.mark.parametrize(
    ("output", "texts", "column"),
    [
        (f"id,log_bf10\n{B},2\n{A},1\n", ("2",), "log_bf10"),
        (f"id,bf01\n{A},1\n{B}.1,2\n{B}.2,2.0\n", ("2",), "bf01"),
        (f"id,bf10\n{A},1\n{B}.1,2\n{B}.2,3\n", ("2", "3"), "bf10"),
        (
            f'Loading BFF\r\n"","ID","Log BF10"\r\n"1","{A}",1\r\n"2","{B}.1",2\r\n',
            ("2",),
            "log_bf10",
        ),
        (f"id\tlog_bf10\n{A}\t1\nwarning: 3\n{B}\t2", ("2",), "log_bf10"),
        ("1\n2\n", ("2",), "log_bf10"),
        ("a banner\n1\n2\n2\n", ("2",), "log_bf10"),
        ("a banner\nof two lines\n1\n2\n", ("2",), "log_bf10"),
        (f"{A},1\n{B},2\n", ("2",), "log_bf10"),
        (f"id;log_bf10\n{A};1\n{B};2,5\n", ("2.5",), "log_bf10"),
        (f"id   log_bf10\n{A}  1\n{B}  2\n", ("2",), "log_bf10"),
        ("1\n2\nNA\n", ("2",), "log_bf10"),
        ("stat,log10_bf10\n0,1\n0,2\n0,3\n", ("2", "3"), "log10_bf10"),
    ],
)
def test_the_forms_of_output(output, texts, column):
    answers = exchange.reply(output, [SINGLE, GROUP], finished=True).answers
    assert answers == {0: Answer(("1",), column), 1: Answer(texts, column)}


def test_a_line_that_may_be_a_banner_or_a_garbled_answer_is_not_guessed_at():
    assert not exchange.reply("oops\n1\n2\n", [SINGLE, GROUP], finished=True).answers


def test_a_decimal_comma_is_not_read_as_a_whole_number():
    answer = exchange.reply(f"id,log_bf10\n{A},1,5\n", [SINGLE], finished=True).answers[0]
    assert not answer.texts
    assert "decimal comma" in answer.note


def test_studies_with_equal_answers_are_combined_like_the_other_groups():
    groups = [problem for problem in suite.select() if len(problem.rows) == 2][:3]
    answers = exchange.reply("1\n2\n3\n4\n5\n5\n", groups, finished=True).answers
    assert answers[2].texts == ("5", "5")


def test_two_answers_for_one_id_are_garbled():
    reply = exchange.reply(f"id,log_bf10\n{A},1\n{A},2\n", [SINGLE], finished=True)
    assert reply.answers[0].note == "garbled: two answers for one id"


def test_a_group_cut_short_is_not_taken_as_answered():
    assert not exchange.reply(f"id,log_bf10\n{B}.1,2\n", [GROUP], finished=False).answers


def test_the_request_does_not_hold_the_answers():
    assert SINGLE.expected[:8] not in exchange.request([SINGLE])


def after_five(style, fault, when="done == 5"):
    before, each, after = STYLES[style]
    return python(
        f"{before}\nfor done, row in enumerate(csv.DictReader(sys.stdin)):\n"
        f"    if {when}: {fault}\n    {each}\n{after}"
    )


def fault_of(command, timeout=60):
    program = Program(command, PROBLEMS, timeout)
    return dict(program.answers()), program


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize(
    ("fault", "pipe", "said"),
    [
        ("1 / 0", "", "crashed with status 1: ZeroDivisionError"),
        pytest.param("1 / 0", " | cat", "ended with answers missing", marks=needs_cat),
        ("break", "", "ended with answers missing"),
        ("os.kill(os.getpid(), 9)", "", "crashed"),
    ],
)
@pytest.mark.sweep(keep=3)
def test_a_run_that_breaks_through_no_cases_fault_is_the_programs(style, fault, pipe, said):
    answers, program = fault_of(after_five(style, fault) + pipe)
    assert [answers[at].texts for at in sorted(answers)] == [(stat,) for stat in STATS]
    assert f"A run of {len(PROBLEMS)} cases {said}" in program.fault
    assert ("ZeroDivisionError" in program.error_output) == (fault == "1 / 0")


def test_a_case_that_crashes_is_no_fault_of_the_runs_and_does_not_hide_one():
    assert not fault_of(adapter("ids", "1 / 0"))[1].fault
    both = after_five("ids", "1 / 0", f'done == 5 or {STATS[0]} == float(row["stat"])')
    assert "ZeroDivisionError" in fault_of(both)[1].fault


def test_a_hang_part_of_the_way_is_a_fault_but_a_slow_start_is_only_warned_of():
    seven = PROBLEMS[:7]
    program = Program(after_five("ids", "time.sleep(99)"), seven, 1.5)
    assert all(answer.texts for _, answer in list(program.answers()))
    assert "timed out after 1.5 s. It had answered 5" in program.fault
    with pytest.warns(UserWarning, match="Print each answer at once"):
        answers = ask(after_five("all at the end", "time.sleep(99)"), seven, timeout=1.5)
    assert all(answer.texts for answer in answers)
