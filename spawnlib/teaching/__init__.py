"""What the pages use to show and check results, and what turns them into a book or a workshop."""

from spawnlib.teaching.display import explore, quoted, show, show_list
from spawnlib.teaching.exercises import check

__all__ = ["check", "explore", "quoted", "show", "show_list"]
