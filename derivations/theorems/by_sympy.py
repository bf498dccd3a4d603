"""The claim with which each theorem's script opens: SymPy alone arrives at bffref's form.

It is the derivation of `bffref derive`, and uses none of the prover's rules.
"""

from collections.abc import Iterator

from bffref import symbolic
from bffref.symbolic.deriving import NoFormula
from bffref.symbolic.report import in_papers_symbols
from derivations.prover.claims import Script, slug
from derivations.prover.normal_form import Unproved
from derivations.prover.proof import Status, Step
from derivations.theorems import bayes_factors


def add_claim(script: Script, case: str) -> None:
    statement = "SymPy, which is not told the answer, arrives at bffref's form."
    register = script.claim(f"{slug(case)}-by-sympy", statement, Status.DERIVED)
    register(lambda proof: proof.by_sympy(_steps(case)))


def _steps(case: str) -> Iterator[Step]:
    given = bayes_factors.arguments(case)
    test = given["test"]
    derivation = _matching(test, given["alternative"])
    for text, name, value in derivation.steps:
        yield Step(text, name, "=", in_papers_symbols(value, test))
    yield Step("Its difference from the formula that bffref evaluates simplifies to 0.")
    if case in bayes_factors.ONE_SIDED:
        _matching(test, "less")
        yield Step('The same steps for "less" also end on the formula that bffref evaluates.')


def _matching(test: str, alternative: str) -> symbolic.Derivation:
    try:
        derivation = symbolic.derivation(test, alternative)
    except NoFormula as error:
        raise Unproved(f"{error}.") from None
    if derivation.difference != 0:
        raise Unproved(f"SymPy's formula differs from bffref's by {derivation.difference}.")
    return derivation
