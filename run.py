"""Run uclstats from this checkout. It needs only Python and a C++ compiler, and keeps the rest in .venv.

python run.py analyze --example     any arguments of the uclstats command
python run.py app                   the page, for those who would rather not type
python run.py test                  the tests; further arguments go to pytest
python run.py docs                  the manual and the API reference as a site, in site/
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = Path(os.environ.get("UCLSTATS_VENV", ROOT / ".venv"))
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def source_digest() -> str:
    digest = hashlib.sha256()
    for path in sorted(
        [ROOT / "pyproject.toml", ROOT / "CMakeLists.txt", *ROOT.glob("cpp/**/*"), *ROOT.glob("python/**/*")]
    ):
        if path.is_file() and "__pycache__" not in path.parts:
            digest.update(path.relative_to(ROOT).as_posix().encode() + path.read_bytes())
    return digest.hexdigest()


def install(extra: str) -> None:
    """Build and install, unless these very sources are installed already."""
    stamp, digest = ENVIRONMENT / "uclstats-installed", source_digest()
    built, *extras = stamp.read_text().split() if stamp.exists() else [""]
    if built == digest and (extra in extras or (extra == "app" and "test" in extras)):
        return
    print(f"Building uclstats into {ENVIRONMENT}; this takes a minute or two.", file=sys.stderr)
    stamp.unlink(missing_ok=True)
    if not PYTHON.exists():
        venv.create(ENVIRONMENT, with_pip=True)
    if subprocess.call([PYTHON, "-m", "pip", "install", "--quiet", f"{ROOT}[{extra}]"], stdout=sys.stderr):
        sys.exit("The installation failed; pip's messages are above.")
    stamp.write_text(" ".join([digest, extra, *(extras if built == digest else ())]))


def main(arguments: list[str]) -> int:
    if arguments[:1] == ["test"]:
        install("test")
        return subprocess.call([PYTHON, "-m", "pytest", *arguments[1:]], cwd=ROOT)
    if arguments[:1] == ["docs"]:
        install("docs")
        return subprocess.call([PYTHON, "-m", "sphinx", "-W", "docs", "site", *arguments[1:]], cwd=ROOT)
    install("app")
    return subprocess.call([PYTHON, "-m", "uclstats", *arguments])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
