"""Trials of the shock cycle and of what stands before the core. Each gives a table."""
