"""Output files: checked before the work starts, written whole or not at all, and never over an input."""

import os
import shutil
import uuid
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import NamedTuple

from .._base.extras import require

# Each suffix, with the optional modules that it needs.
FORMATS = {".csv": (), ".json": (), ".xlsx": ("xlsxwriter",), ".html": ("jinja2",)}
PROUCL_FORMATS = {suffix: FORMATS[suffix] for suffix in (".csv", ".xlsx")}


class Input(NamedTuple):
    """A file that was read: its path, and its identity, which also covers hard links and redirected input."""

    path: Path | None
    identity: tuple[int, int] | None

    @classmethod
    def of(cls, source: str | os.PathLike[str]) -> "Input":
        path = None if source == "-" else Path(os.path.realpath(Path(source).expanduser()))
        try:
            status = path.stat() if path else os.fstat(0)
        except OSError:
            return cls(path, None)
        return cls(path, (status.st_dev, status.st_ino) if status.st_ino else None)


def check_output(path: str | os.PathLike[str], formats: Mapping[str, tuple[str, ...]], inputs: Iterable[Input]) -> str:
    """The path's suffix, if it can be written. `formats` has the modules that each suffix needs."""
    target, suffix = Input.of(Path(path)), Path(path).suffix.lower()
    if any(target.path == source.path or (target.identity and target.identity == source.identity) for source in inputs):
        raise ValueError(f"the output {os.fspath(path)} is an input; choose another name")
    if suffix not in formats:
        raise ValueError(f"the output {os.fspath(path)} must end in {' or '.join(formats)}")
    assert target.path is not None
    if not target.path.parent.is_dir():
        raise FileNotFoundError(f"the folder for the output {os.fspath(path)} does not exist")
    if target.path.exists() and not target.path.is_file():
        raise ValueError(f"the output {os.fspath(path)} exists and is not an ordinary file")
    for place, what in ((target.path, "the output"), (target.path.parent, "the folder for the output")):
        # A superuser may write anywhere, but a file that was marked read-only is still meant to be kept.
        if place.exists() and not (os.access(place, os.W_OK) and place.stat().st_mode & 0o222):
            raise PermissionError(f"{what} {os.fspath(path)} is read-only")
    require(f"{suffix} output", *formats[suffix])
    return suffix


def write_whole(path: str | os.PathLike[str], content: bytes) -> None:
    target = Path(path).expanduser().resolve()
    draft = target.with_name(f".uclstats-{uuid.uuid4().hex}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise type(error)(f"cannot write {os.fspath(path)}: {error.strerror or error}") from None
    finally:
        draft.unlink(missing_ok=True)
