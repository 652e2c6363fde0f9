"""The `uclstats` command, and `python -m uclstats`."""

from ._page.command import app
from ._tables.cli import main

__all__ = ["app", "main"]

main.add_command(app)

if __name__ == "__main__":
    main()
