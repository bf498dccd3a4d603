"""How people write a study down, and how that becomes a validated case.

Options, keywords and cells all become `fields`, spelled one way. Fields make a `Study`, which
`self_check` holds against its own p-value. A study and a prior make a `Case` for an evaluator.
"""
