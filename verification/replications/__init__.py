"""Checks of what a curve does with several studies: one effect in common, and estimates of r."""
