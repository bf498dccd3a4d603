"""A program with a prior of its own: the t test's Bayes factor under a Cauchy prior.

    bffref check --run "python examples/cauchy.py" --test t --density "1/(tau2 + lam**2)"

A Cauchy prior is a mixture of normal priors, whose variance is τ²/w for a w that is χ² on 1 df.
Under each of them, the Bayes factor is elementary but for a t distribution's tail. That tail
underflows where t is beyond about 40 and points away from the alternative, as --tier large shows.
"""

import csv
import sys

import numpy as np
from scipy import special


def log_bf10(t, df, tau2, alternative):
    step = 0.05
    log_w = np.arange(-80, 6, step)  # In log w, the trapezoid rule converges very fast.
    log_weight = log_w / 2 - np.exp(log_w) / 2 + np.log(step / np.sqrt(2 * np.pi))
    variance = tau2 * np.exp(-log_w)
    growth = np.log1p(t**2 / df) - np.log1p(t**2 / (df * (1 + variance)))
    log_normal_bf = (df + 1) / 2 * growth - np.log1p(variance) / 2
    if alternative != "two-sided":  # Multiply by twice the posterior chance of that side.
        towards = t if alternative == "greater" else -t
        bound = towards * np.sqrt(variance * (df + 1) / (df * (1 + variance) + t**2))
        log_normal_bf += np.log(2 * special.stdtr(df + 1, bound))
    return special.logsumexp(log_normal_bf + log_weight)


print("id,log_bf10")
for row in csv.DictReader(sys.stdin):
    if row["test"] == "t":
        t, df, tau2 = (float(row[name]) for name in ("stat", "df", "tau2"))
        print(f"{row['id']},{log_bf10(t, df, tau2, row['alternative'])}")
    else:
        print(f"{row['id']},not offered")
