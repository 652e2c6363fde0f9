"""Optional dependencies."""

import importlib.util

_EXTRA_OF = {
    "matplotlib": "report",
    "jinja2": "report",
    "xlsxwriter": "report",
    "distributed": "dask",
    "starlette": "app",
    "uvicorn": "app",
}


def require(purpose: str, *modules: str) -> None:
    for module in modules:
        if importlib.util.find_spec(module) is None:
            raise ImportError(f"{purpose} needs {module}; install uclstats with its [{_EXTRA_OF[module]}] extra")
