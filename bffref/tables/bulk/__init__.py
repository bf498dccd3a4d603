"""`table(fast=True)`: rows read, checked and evaluated in floats, a block at a time.

Reading one row exactly takes far longer than evaluating it in floats. So the rows of a block that
differ only in their numbers form a *group*. One of them, the *model*, is read exactly, and the
numbers of the rest go through the same rules as arrays. Two things always hold:

- Nothing here words a message. A row that is odd, breaks a rule or is the first of its kind goes
  to the reader of single rows, so that the messages are the usual ones, in the order of the rows.
- A row's result does not depend on whether it was in a group, since a single row goes through the
  same arithmetic as a group of one.

`blocks` leads a block through these steps, and is the file to read first:

    cells       parses the known columns, and finds the groups and the odd rows
    groups      puts a group's numbers through the rules for designs and priors
    statistics  derives a group's statistics from estimates, ratios, intervals or p-values
    numbers     hands those two a group's numbers, as floats and as text
    columns     gathers the results of groups and of single rows into columns
    sampling    picks the rows that are held against their own p-values
"""
