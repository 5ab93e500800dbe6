"""Tell a learner whether an answer is right."""

from typing import Any

import numpy as np
import pandas as pd

from spawnlib._checks import InputError
from spawnlib._paths import BOOK
from spawnlib.ledger import rounding_interval


def answer_key() -> pd.DataFrame:
    """By exercise: the ``answer``, at the precision that is asked for, and a ``hint``."""
    return pd.read_csv(BOOK / "answers.csv", dtype=str, index_col="exercise")


def check(exercise: str, answer: Any) -> None:
    """Say whether `answer` is within one unit of the last digit that the exercise asks for.

    >>> check("primer-1", None)
    Not answered yet: set answer to a number and run this cell again.
    """
    key = answer_key()
    if exercise not in key.index:
        raise InputError(f"unknown exercise {exercise!r}; a label looks like {key.index[0]!r}")
    if answer is None or answer is ...:
        print("Not answered yet: set answer to a number and run this cell again.")
        return
    try:
        value = np.asarray(answer, dtype=float).item()
    except (TypeError, ValueError):
        print(f"The answer should be one number, and this {type(answer).__name__} is not.")
        return
    expected, hint = key.loc[exercise]
    low, high = rounding_interval(expected)
    if abs(value - float(expected)) <= (high - low) * (1 - 1e-9):
        print(f"Correct: {expected}.")
    else:
        print(f"Not yet: {value:.4g} is not it. Hint: {hint}")
