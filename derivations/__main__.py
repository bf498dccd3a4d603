"""Run every claim, and print a line for each.

A claim whose line names no function is about a formula. The exit status is 1 if any claim does not
come out as it is recorded.
"""

import argparse
import sys
from collections import Counter
from collections.abc import Iterable

from derivations.catalogue import SCRIPTS
from derivations.prover import plain_text
from derivations.prover.claims import Claim
from derivations.prover.proof import Status


def report(claims: Iterable[Claim]) -> int:
    statuses: Counter[Status] = Counter()
    surprises = 0
    for claim in claims:
        outcome = claim.run(labelling=True)
        print(outcome.line(), flush=True)
        statuses[outcome.status] += 1
        if not outcome.as_recorded:
            surprises += 1
    counts = ", ".join(f"{statuses[status]} {status.value}" for status in Status)
    verdict = f"{surprises} not as recorded" if surprises else "all as recorded"
    print(f"{statuses.total()} claims: {counts}; {verdict}.", file=sys.stderr)
    return 1 if surprises else 0


if __name__ == "__main__":
    argparse.ArgumentParser(
        prog="python -m derivations",
        description=__doc__,
        epilog="To see the steps, run a script alone, as in python -m derivations.two_sided_t.",
    ).parse_args()
    with plain_text.standard_output():
        sys.exit(report(claim for script in SCRIPTS.values() for claim in script.claims))
