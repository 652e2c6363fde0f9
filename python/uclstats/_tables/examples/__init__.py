"""Invented files to try the tool on."""

import os
from importlib import resources
from pathlib import Path

from ..files import write_whole

SMALL_TABLE = Path(__file__).parent / "example.csv"


def site_files() -> dict[str, bytes]:
    """The example site's table and its recipe, by name."""
    names = (f"synthetic-site{suffix}" for suffix in (".csv", ".toml"))
    return {name: (resources.files(__package__) / name).read_bytes() for name in names}


def write_example_site(folder: str | os.PathLike[str] = ".") -> tuple[Path, Path]:
    """Write the worked example's two files into a folder, and return their paths. All their results are simulated.

    They are a laboratory's table, synthetic-site.csv, and its recipe, synthetic-site.toml. If either name is taken by
    something else, such as a recipe that you have edited, nothing is written.

    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     [path.name for path in uclstats.datasets.write_example_site(folder)]
    ['synthetic-site.csv', 'synthetic-site.toml']
    """
    contents = {Path(folder).expanduser() / name: content for name, content in site_files().items()}
    table, recipe = contents
    for path, content in contents.items():
        if os.path.lexists(path) and not (path.is_file() and path.read_bytes() == content):
            raise FileExistsError(f"{path} exists and is not the example's; move it, or choose another folder")
    table.parent.mkdir(parents=True, exist_ok=True)
    for path, content in contents.items():
        write_whole(path, content)
    return table, recipe
