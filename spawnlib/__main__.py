"""``python -m spawnlib`` is the ``spawnlib`` command."""

from spawnlib.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
