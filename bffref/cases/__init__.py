"""What a case is: exact numbers, a test, a design and a prior. The evaluators are built on this.

Start with `case`, which is all that one Bayes factor needs. To set τ² from an effect, a `designs`
record gives the sample size N, `samples` checks the sizes, and `effects` makes the conversion.
Nothing here knows how people write a result down: that is the job of `bffref.reading`.
"""
