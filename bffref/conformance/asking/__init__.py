"""Getting an implementation's answers: from a file, a function or a running program.

A `problems.Problem` is what is asked, and an `answers.Answer` is what comes back. The problems come
from `suite` or from `files`. `callables` asks a Python function. `retries` asks a program, which it
runs through `shell` and whose output `exchange` reads.
"""
