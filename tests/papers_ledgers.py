"""Imported before nbval's kernels fork, so that they start with the papers' results in hand.

Most pages ask for a ledger, and some for all five, so each is computed here, once.
"""

from spawnlib.papers import PAPERS, module

for paper in map(module, PAPERS):
    paper.comparisons = list(paper.comparisons()).copy
