"""The page's requests."""

import json
from collections.abc import Callable
from importlib import resources
from typing import Any
from urllib.parse import quote

from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Mount, Route

from .._base.options import check_choice
from .._tables.examples import site_files
from .._tables.reading.loading import Upload
from .._tables.views.formats import render
from .._tables.views.page import asset
from .._tables.views.proucl_sheet import proucl_sheet
from . import screens
from .desk import Cancelled, Desk
from .documents import Documents, plain_name
from .work import Work

MOST_UPLOAD_BYTES = 1 << 28
MOST_BYTES_HELD = 1 << 30  # the files of earlier steps stay, for undoing
MOST_CHANGE_BYTES = 1 << 20
_TYPES = {"html": "text/html", "js": "text/javascript", "css": "text/css"}  # Windows' own list is often wrong


async def _body(request: Request, limit: int, why: str) -> bytes:
    if int(request.headers.get("content-length", 0)) > limit:
        raise HTTPException(413, why)
    blocks, size = [], 0
    async for block in request.stream():
        if (size := size + len(block)) > limit:
            raise HTTPException(413, why)
        blocks.append(block)
    return b"".join(blocks)


def _number(request: Request, name: str) -> int:
    if not (text := request.query_params.get(name, "")).isdecimal() or len(text) > 9:
        raise HTTPException(400, f"{name} must be a number")
    return int(text)


def _kind(request: Request) -> str:
    return check_choice("kind", request.query_params.get("kind", "limits"), ("limits", "trends"))


class Page:
    """`stop` ends the server."""

    def __init__(self, stop: Callable[[], None]) -> None:
        self.desk, self._stop, self._uploads = Desk(), stop, dict[int, Upload]()
        self._shown, self._n_uploads = screens.data_screen(self.desk.work), 0
        self._static = {file.name: file.read_bytes() for file in (resources.files(__package__) / "static").iterdir()}
        self._static["report.css"] = asset("report.css").encode()

    def application(self, token: str) -> Starlette:
        reading = (
            self.state,
            self.vocabulary,
            self.progress,
            self.cells,
            self.cell,
            self.results,
            self.group,
            self.save,
        )
        routes = [Route(f"/api/{handler.__name__}", handler) for handler in reading]
        routes += [
            Route(f"/api/{item.__name__}", item, methods=["POST"])
            for item in (self.upload, self.change, self.cancel, self.quit)
        ]
        routes += [Route("/", self.static), Route("/{name}", self.static)]
        refusals = dict.fromkeys((HTTPException, ValueError, MemoryError), _refusal)
        return Starlette(routes=[Mount(f"/{token}", routes=routes)], exception_handlers=refusals)

    async def static(self, request: Request) -> Response:
        if (name := request.path_params.get("name", "index.html")) not in self._static:
            raise HTTPException(404, "The page has no such part.")
        return Response(self._static[name], media_type=_TYPES[name.rpartition(".")[2]])

    def vocabulary(self, _: Request) -> Response:
        return JSONResponse(screens.vocabulary())

    def state(self, _: Request | None = None, notice: str = "") -> Response:
        with (desk := self.desk).turn:  # a reloaded tab waits for the work that it began
            steps = {"version": desk.version, "can_undo": desk.at > 0, "can_redo": desk.at + 1 < len(desk.history)}
            return JSONResponse(self._shown | steps | {"notice": notice})

    async def progress(self, _: Request) -> Response:
        return JSONResponse(job.progress if (job := self.desk.job) else None)

    async def cancel(self, _: Request) -> Response:
        if job := self.desk.job:
            job.cancel()
        return JSONResponse(None)

    async def quit(self, request: Request) -> Response:
        self._stop()
        return await self.cancel(request)

    async def upload(self, request: Request) -> Response:
        """It is only held, until a change says what it is for."""
        room = MOST_BYTES_HELD - self.desk.bytes_held() - sum(len(file.data) for file in self._uploads.values())
        why = (
            f"The file is larger than the page's limit of {MOST_UPLOAD_BYTES >> 20} MiB; use the command, or split it."
        )
        why = why if room >= MOST_UPLOAD_BYTES else "The page holds too many files; save the recipe, and start it anew."
        data = await _body(request, min(MOST_UPLOAD_BYTES, room), why)
        self._n_uploads += 1
        self._uploads[self._n_uploads] = Upload(plain_name(request.query_params.get("name", "")), data)
        return JSONResponse(self._n_uploads)

    async def change(self, request: Request) -> Response:
        change = json.loads(await _body(request, MOST_CHANGE_BYTES, "The change is too large."))
        return await run_in_threadpool(self._changed, change)

    def _changed(self, change: Any) -> Response:
        with (desk := self.desk).turn:
            uploads, self._uploads = self._uploads, {}
            if not isinstance(change, dict) or change.pop("version", desk.version) != desk.version:
                raise HTTPException(409, "Another tab has changed the page. This one now shows that.")
            before = desk.work
            if (step := change.get("step")) in (-1, 1):
                at = min(max(desk.at + step, 0), len(desk.history) - 1)
                self._shown = _or_cancelled(lambda: desk.move(desk.history, at, screens.data_screen))
                return self.state()
            try:
                documents = self._documents_after(change, uploads)
            except (TypeError, LookupError, AttributeError) as error:
                raise ValueError(f"that change cannot be made: {error}") from None
            notice = self.open(documents)
            is_about_results = change.keys() & {"options", "row"} or change.get("expects_effect")
            if is_about_results and desk.work.reads_as(before):
                notice = "That is noted, but it changed no group's results. Undo takes it back."
            return self.state(notice=notice)

    def open(self, documents: Documents) -> str:
        """Returns what the user should know of it."""
        documents, n_gone = documents.tied()
        self._shown = _or_cancelled(lambda: self.desk.change(documents, screens.data_screen))
        notice = f"Answers by row or column number were for another file, so they were taken out ({n_gone:,})."
        return notice if n_gone else ""

    def _documents_after(self, change: dict[str, Any], uploads: dict[int, Upload]) -> Documents:
        work, documents = self.desk.work, self.desk.work.documents
        match change:
            case {"files": [*files]} if files:
                return documents.with_files([(uploads[number], purpose) for number, purpose in files])
            case {"remove": name}:
                return documents.without_file(name)
            case {"start": "example"}:
                return Documents().with_files([(Upload(*file), "data") for file in site_files().items()])
            case {"start": "empty"}:
                return Documents()
            case {"question": int(number), "yes": bool(is_yes)}:
                return work.answered(number, is_yes)
            case {"options": dict(options)}:
                return documents.with_options(options)
            case {"sheet": int(sheet), "row": int(row), "answer": str(answer)}:
                return work.with_row(work.sheets[sheet], row, answer)
            case {"answers": [*answers]}:
                return documents.with_answers(answers)
        raise ValueError("that is no change which the page knows")

    def _sheet(self, request: Request) -> Any:
        if (index := _number(request, "sheet")) >= len(sheets := self.desk.work.sheets):
            raise HTTPException(404, "There is no such sheet.")
        return sheets[index]

    def cells(self, request: Request) -> Response:
        top, bottom, left, right = (_number(request, name) for name in ("top", "bottom", "left", "right"))
        return JSONResponse(self._sheet(request).window(range(top, bottom), range(left, right)))

    def cell(self, request: Request) -> Response:
        return JSONResponse(self._sheet(request).cell(_number(request, "row"), _number(request, "column")))

    def _worked(self, task: Callable[[Work], Any]) -> Any:
        with (desk := self.desk).turn:
            work = desk.work
            return _or_cancelled(lambda: desk.run(lambda: task(work)))

    def results(self, request: Request) -> Response:
        return JSONResponse(self._worked(lambda work: screens.results_screen(work.view(_kind(request)))))

    def group(self, request: Request) -> Response:
        title = request.query_params.get("title", "")
        return JSONResponse(self._worked(lambda work: screens.group_screen(work.view(_kind(request)), title)))

    def save(self, request: Request) -> Response:
        file = self._worked(lambda work: _file(work, request.query_params.get("name", "")))
        headers = {"Content-Disposition": f"attachment; filename*=UTF-8''{quote(file.name, safe='')}"}
        return Response(file.data, headers=headers, media_type="application/octet-stream")


def _file(work: Work, name: str) -> Upload:
    """One of the outputs, or one of the user's own files. The name only picks among them."""
    documents = work.documents
    makers: dict[str, Callable[[], bytes]] = {
        "workbook": lambda: render(work.view("limits"), ".xlsx", None, True),
        "report": lambda: render(work.view("limits"), ".html", None, True),
        "proucl": lambda: proucl_sheet(work.view("limits").result.groups, ".xlsx"),
        "trend_workbook": lambda: render(work.view("trends"), ".xlsx", None, True),
        "trend_report": lambda: render(work.view("trends"), ".html", None, True),
        "recipe": lambda: documents.recipe_file().data,
    }
    for kind, own in screens.outputs_of(documents).items():
        if own == name:
            return Upload(name, makers[kind]())
    for file in (*documents.data, *documents.others):
        if file.name == name:
            return file
    raise HTTPException(404, "The page has no such file.")


def _or_cancelled(action: Callable[[], Any]) -> Any:
    try:
        return action()
    except Cancelled:
        raise HTTPException(409, "Cancelled. Nothing was changed.") from None


def _refusal(_: Request, error: Exception) -> Response:
    if isinstance(error, HTTPException):
        return JSONResponse({"error": error.detail}, error.status_code)
    return JSONResponse({"error": "there is not enough memory" if isinstance(error, MemoryError) else str(error)}, 400)
