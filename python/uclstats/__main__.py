"""`python -m uclstats`."""

from ._tables.cli import main

if __name__ == "__main__":
    main()
