"""`uclstats app`."""

import contextlib
import secrets
import socket
import sys
import threading
import webbrowser

import click

from .._base.extras import require
from .._tables.cli.common import emit, errors_as_one_line, tell


@click.command()
@click.argument("files", nargs=-1, metavar="[FILE]...")
@click.option("--port", type=click.IntRange(0, 65535), default=0, metavar="N", help="By default, any that is free.")
@click.option("--no-browser", is_flag=True, help="Only print the page's address.")
def app(files: tuple[str, ...], port: int, no_browser: bool) -> None:
    """Open the page that takes a laboratory's file to the filing, with no terminal.

    It runs on this machine alone. FILE may be tables, and a recipe.
    """
    with errors_as_one_line():
        require("the page", "starlette", "uvicorn", "jinja2", "xlsxwriter")
        import uvicorn

        from .._tables.reading.grid.opening import naming
        from .._tables.reading.loading import Upload, fetch, source_name
        from .documents import Documents, plain_name
        from .guards import Guard
        from .routes import MOST_UPLOAD_BYTES, Page

        uploads = []
        for path in files:
            with naming(name := source_name(path)):
                uploads.append(Upload(plain_name(name), fetch(path, MOST_UPLOAD_BYTES)))
        page = Page(stop=lambda: setattr(server, "should_exit", True))
        if uploads and (notice := page.open(Documents().with_files([(file, "data") for file in uploads]))):
            tell(notice)
        listener, token = _listening(port), secrets.token_urlsafe(24)
        port = listener.getsockname()[1]
        guarded = Guard(page.application(token), token, port)
        settings = uvicorn.Config(
            guarded, log_config=None, access_log=False, ws="none", lifespan="off", timeout_graceful_shutdown=1
        )
        server, address = uvicorn.Server(settings), f"http://127.0.0.1:{port}/{token}/"
        if sys.stdout is not None:  # the launcher has no terminal
            emit(address)
        tell("The page runs until you choose Quit in it, or press Ctrl-C here.")
        if not no_browser:
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
        try:
            with contextlib.suppress(KeyboardInterrupt):
                server.run([listener])
        finally:
            if job := page.desk.job:
                job.cancel()


def _listening(port: int) -> socket.socket:
    try:
        listener = socket.create_server(("127.0.0.1", port))
    except OSError:
        raise OSError(f"port {port} is in use or not allowed; choose another, or leave out --port") from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)  # or each short answer would wait 40 ms
    return listener
