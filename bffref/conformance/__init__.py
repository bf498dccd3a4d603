"""Judge another implementation's Bayes factors, and say why those that are wrong are so.

The work goes through five layers, and each knows only those before it: `asking` gets the answers,
`verdicts` says which are right, `diagnosis` seeks the causes of the rest, `probing` puts new cases
to the program, and `reporting` gathers it all.
"""

import os
from collections.abc import Callable, Collection, Mapping, Sequence
from functools import partial
from typing import Any

from bffref.cases.families import DEFAULT_FAMILY
from bffref.cases.values import check_choice, positive
from bffref.conformance.asking import files, own_vectors, shell, suite
from bffref.conformance.asking.callables import Function, can_fork
from bffref.conformance.asking.problems import Problem
from bffref.conformance.asking.retries import DEFAULT_TIMEOUT, Found, Program
from bffref.conformance.asking.suite import Choice
from bffref.conformance.diagnosis.cause import Cause
from bffref.conformance.probing.probes import Probe
from bffref.conformance.reporting.baseline import BaselineSource
from bffref.conformance.reporting.checker import Checker
from bffref.conformance.reporting.report import Report
from bffref.conformance.verdicts.result import Result
from bffref.conformance.verdicts.standard import DEFAULT_TOLERANCE, Standard
from bffref.errors import InputError
from bffref.support.messages import option, progress, warn
from bffref.support.rationals import Real, quoted, to_float
from bffref.tables.vocabulary import ANSWER_COLUMNS
from bffref.tables.writer import check_destination, text_output, write_csv

__all__ = [
    "Cause",
    "Probe",
    "Report",
    "Result",
    "assert_conforms",
    "check",
    "check_command",
    "check_file",
    "vectors",
]


def check(
    function: Callable[..., object],
    *,
    test: Choice = None,
    tier: Choice = None,
    level: Choice = "tau2",
    alternative: Choice = None,
    design: Choice = None,
    r: Real | None = None,
    convention: str = "published",
    groups: bool = False,
    returns: str = "log_bf10",
    tolerance: Real = DEFAULT_TOLERANCE,
    rounded: bool = False,
    prior: str = DEFAULT_FAMILY,
    shape: Real | None = None,
    rounded_inputs: bool = False,
    certify: bool = False,
    probe: bool = False,
    baseline: BaselineSource | None = None,
    diagnosis: bool = True,
    density: object = None,
) -> Report:
    """Judge `function` on the conformance vectors. An exception counts as no answer.

    It is called as `fast.log_bf10` is, one case at a time. At level "omega" it gets `omega`,
    `design`, `n`, `n1`, `n2` and `predictors` in place of `tau2`; for a group, the statistics,
    sizes and degrees of freedom are lists. `returns` names its scale: "log_bf10", "bf10", ….
    A filter is one name or several; `r` is one number. With `prior="inverse-moment"` the cases
    are that family's, and the function gets `prior` and `shape` in place of `r`.
    With `density`, the answers are held against the integral under that prior, and the function
    gets `tau2` and `r` if the formula uses them. With `probe`, the function runs in copies of this
    process, and is asked new cases where it fails for no known cause. The other keywords are as
    for `check_file`.

    >>> from bffref import fast
    >>> report = check(lambda *args, **keywords: -fast.log_bf10(*args, **keywords), tier="everyday")
    >>> report.passed, [cause.id for cause in report.causes], report.unexplained
    (0, ['bf01-for-bf10'], 0)
    """
    if not callable(function):
        raise InputError(f"function must be callable, not {quoted(function)}", "function")
    returns = check_choice(returns, "returns", ANSWER_COLUMNS)
    checker = Checker(Standard.of(tolerance, rounded, rounded_inputs, certify), baseline, diagnosis)
    problems = suite.select(
        test=test,
        tier=tier,
        level=level,
        alternative=alternative,
        design=design,
        r=r,
        convention=convention,
        groups=groups,
        prior=prior,
        shape=shape,
        density=density,
    )
    if groups and not any(problem.is_group for problem in problems):
        raise InputError('no group passes these filters: groups are at level "omega"', "groups")
    checker.admit(problems)
    asked, apart = Function(function, returns), probe and can_fork()
    if probe and not apart:
        warn("the function cannot be given a new process here, so what it remembers may mislead")
    answered = [(problems[at], answer) for at, answer in asked.answers(problems, apart)]
    ask = partial(asked.answers, apart=apart, timeout=DEFAULT_TIMEOUT)
    return checker.report(answered, asked.error_output, ask=ask if probe else None)


def assert_conforms(function: Callable[..., object], **options: Any) -> Report:
    """`check` for a test suite: raises AssertionError with the report unless that is true.

    >>> from bffref import fast
    >>> assert_conforms(fast.log_bf10, tier="trivial")
    <Report: 7 of 7 right, causes []>
    """
    __tracebackhide__ = True
    report = check(function, **options)
    if not report:
        raise AssertionError(str(report))
    return report


def check_file(
    path: str | os.PathLike[str],
    *,
    tolerance: Real = DEFAULT_TOLERANCE,
    rounded: bool = False,
    rounded_inputs: bool = False,
    certify: bool = False,
    baseline: BaselineSource | None = None,
    diagnosis: bool = True,
    jobs: int = 1,
    density: object = None,
    **options: Any,
) -> Report:
    """Judge the answers in a case file, as `bffref check FILE` does.

    `rounded` accepts an answer that is right to its own digits, and `rounded_inputs` one that is
    right for some statistic that rounds to the one typed. With `certify`, each verdict rests on a
    proved enclosure, and an ArithmeticError is raised if bffref's own value is outside it.
    `baseline` is an earlier report, or its JSON file: the report is then true unless a case fails
    that did not fail there. `diagnosis=False` skips the search for causes. `jobs` is the number of
    processes. `density` is a prior of your own, as `integral.log_bf10` takes it: the answers are
    then held against that integral, and no causes are sought. The `options` are `column`, `ignore`,
    `encoding`, `decimal`, `sheet` and `skip_bad_rows`, and values for every row, such as
    `omega=0.5` or `measure="d"`.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "answers.csv")
    ...     _ = path.write_text("t,df,tau2,r,bf10\\n2.5,20,3,2,6.559184")
    ...     check_file(path)
    <Report: 0 of 1 right, causes ['two-sided-t-odd-term']>
    """
    standard = Standard.of(tolerance, rounded, rounded_inputs, certify)
    checker = Checker(standard, baseline, diagnosis, jobs)
    answered = files.answered_problems_in(path, _for_a_file(options | {"density": density}))
    checker.admit([problem for problem, _ in answered])
    return checker.report(answered)


def check_command(
    command: str,
    path: str | os.PathLike[str] | None = None,
    *,
    timeout: Real = DEFAULT_TIMEOUT,
    save_answers: str | os.PathLike[str] | None = None,
    probe: bool = False,
    tolerance: Real = DEFAULT_TOLERANCE,
    rounded: bool = False,
    rounded_inputs: bool = False,
    certify: bool = False,
    baseline: BaselineSource | None = None,
    diagnosis: bool = True,
    jobs: int = 1,
    density: object = None,
    **options: Any,
) -> Report:
    """Judge a shell command that answers CSV on its input, as `bffref check --run` does.

    It gets the cases in the file at `path`, with `options` as for `check_file`; or else the
    vectors, with `options` as for `vectors`. `timeout` is the longest that it may go without an
    answer, in seconds. With `probe`, it is asked new cases where it fails for no known cause.
    The other keywords are as for `check_file`.

    >>> check_command("echo 0.5", tier="trivial", level="tau2", test="chi2").verdicts
    {'right': 0, 'wrong': 1, 'not finite': 0, 'not answered': 0}
    """
    if not isinstance(command, str) or not command.strip():
        raise InputError(f"the program to run must be a command, not {quoted(command)}", "run")
    seconds = to_float(positive(timeout, "timeout"))
    standard = Standard.of(tolerance, rounded, rounded_inputs, certify)
    if rounded_inputs:
        warn(
            f"the program gets exact statistics, so {option(rounded_inputs=True)} only hides errors"
        )
    checker = Checker(standard, baseline, diagnosis, jobs)
    saved, source = (None if x is None else os.fspath(x) for x in (save_answers, path))
    check_destination(saved, "csv", source, *shell.words_of(command))
    options |= {"density": density}
    if source is None:
        problems = suite.select(**_given(options, suite.FILTERS, "is for a file of cases"))
    else:
        problems = files.problems_in(source, _for_a_file(options))
    checker.admit(problems)

    program = Program(command, [problem.as_sent() for problem in problems], seconds)
    answers = dict(progress(program.answers(), len(problems), "case"))
    answered = [(problem, answers[at]) for at, problem in enumerate(problems)]
    if saved is not None:
        with text_output(saved) as stream:
            write_csv(stream, files.as_case_file(answered), saved)

    def ask(batch: list[Problem]) -> Found:
        return Program(command, batch, program.short_wait(), is_probe=True).answers()

    return checker.report(answered, program.error_output, program.fault, ask if probe else None)


def vectors(*, study: str | Sequence[str] = (), **filters: Any) -> dict[str, Any]:
    """What `bffref vectors --json` prints: the `format`, the `provenance`, and the `rows` as text.

    The `filters` are those of `check`, but both levels and the groups are kept by default.
    An `r` or a `shape` that none of them has is given to all, and their answers are worked out.
    In place of filters, `study` makes a vector of your own, or from several texts a group.

    >>> vectors(tier="trivial", test="z")["rows"][0]["expected_log_bf10"]
    '1.058891517828191727269397054735260852534'
    >>> vectors(study=["test=z stat=2 tau2=1", "stat=-2"])["rows"][0]["expected_log_bf10"]
    '2.117783035656383454538794109470521705068'
    """
    if "density" in filters:
        message = "density is for check alone, which integrates only the cases that are answered"
        raise InputError(message, "density", "inapplicable")
    if study:
        _given(filters, (), f"chooses vectors, so it does not go with {option('study')}")
        problems = [own_vectors.vector_of(study)]
    else:
        filters = _given(filters, suite.FILTERS, "is no filter")
        problems = suite.select(**filters)
    if problems[0].expected is None:
        provenance = "Computed by bffref.exact."
    else:
        provenance = suite.provenance(filters.get("prior", DEFAULT_FAMILY))
    answered = [own_vectors.with_answer(each) for each in progress(problems, len(problems), "case")]
    rows = suite.with_nulls(suite.rows_of(answered))
    return {"format": suite.FORMAT, "provenance": provenance, "rows": rows}


def _for_a_file(options: Mapping[str, Any]) -> dict[str, Any]:
    """With a file, an option that can also filter the vectors gives one value for every row."""
    reason = "chooses vectors, so it does not go with a file"
    given = _given(options, files.OPTIONS, reason)
    for name in ("test", "level"):
        if isinstance(given.get(name), str | list | tuple):
            given[name], *others = suite.names_in(given[name], name)
            if name == "level" and given[name] in suite.LEVELS:  # It is not an interval's level.
                raise InputError(f"{option(name)} {given[name]} {reason}", name, "inapplicable")
            if others:
                message = f"with a file, {option(name)} names the one {name} of every row"
                raise InputError(message, name)
    return given


def _given(options: Mapping[str, Any], allowed: Collection[str], reason: str) -> dict[str, Any]:
    """The options that have a value. `reason` ends the refusal of one that is not `allowed`."""
    for name, value in options.items():
        if name not in (*suite.FILTERS, *files.OPTIONS):
            raise TypeError(f"unexpected keyword argument {name!r}")
        if name not in allowed and value is not None:
            typed = option(**{name: False}) if value is False else option(name)
            raise InputError(f"{typed} {reason}", name, "inapplicable")
    return {name: value for name, value in options.items() if value is not None}
