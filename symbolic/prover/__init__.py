"""The prover. `settle.py` shows the order of the work, and `rules/` the order of the rules.

All of it runs in a process of its own (`process.py`), so that a time limit can be kept.
"""
