import pytest

from spawnlib.cli import main
from tests.remembering import ledger_once

collect_ignore = ["papers_ledgers.py"]  # importing it fixes the ledger, which is for kernels only


@pytest.fixture(scope="session")
def rows():
    """rows(paper, item) gives those rows of the ledger, indexed by cell."""
    return lambda paper, item: ledger_once(paper).query("item == @item").set_index("cell")


@pytest.fixture
def run(capsys):
    """run(*arguments) gives the command's status, standard output and standard error."""

    def command(*arguments):
        status = main([str(argument) for argument in arguments])
        return (status, *capsys.readouterr())

    return command
