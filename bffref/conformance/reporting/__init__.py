"""The report on an implementation, and how it is shown.

`checker` takes answers through the layers below and makes a `report.Report`. `tally` holds and
counts its contents, and `rendering` and `junit` write them out.
"""
