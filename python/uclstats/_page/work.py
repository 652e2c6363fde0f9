"""What the files and the recipe come to: a reading or a refusal at once, and the whole result when it is wanted."""

from functools import cached_property
from typing import Any

from .._base.options import check_options
from .._compute.request import Request
from .._tables.reading.answers import complete_recipe, path_of
from .._tables.reading.errors import InputError
from .._tables.reading.options import ReadOptions
from .._tables.reading.recipe import load_recipe
from .._tables.reading.sources import Sources
from .._tables.results.table import TableResult
from .._tables.views.view import TableView
from .._tables.workflows.site_study import SiteStudy
from .documents import Documents
from .sheets import Sheet, sheets_of


class Work:
    """It has a `study`, or else a `refusal`, or no data yet. Files that were opened `before` are not opened again."""

    def __init__(self, documents: Documents, before: "Work | None" = None) -> None:
        self.documents = documents
        self.sources: Sources | None = before.sources if before and before.documents.data == documents.data else None
        self.study: SiteStudy | None = None
        self.refusal: ValueError | None = None
        if documents.data:
            try:
                self.sources = self.sources or Sources(documents.data)
                chosen = documents.analysis()
                request = Request(chosen.get("rules", "auto"), check_options(0.95, 2000, 0, None))
                self.study = SiteStudy(self.sources, ReadOptions(), documents.recipe(), request, chosen)
            except ValueError as error:
                self.refusal = error

    @cached_property
    def sheets(self) -> list[Sheet]:
        return sheets_of(self.documents, self.sources, self.study.sides if self.study else None)

    @property
    def read(self) -> SiteStudy:
        if self.study is None:
            raise InputError(str(self.refusal or "there are no data yet"))
        return self.study

    @property
    def result(self) -> TableResult:
        # Not a cached_property, whose lock, before Python 3.12, would make new work wait for cancelled work.
        if "_result" not in vars(self):
            self._result = self.read.result(progress=True)
        return self._result

    @property
    def view(self) -> TableView:
        view: TableView = self.result._view()
        return view

    def with_options(self, options: dict[str, Any]) -> Documents:
        return self._tied(self.documents.with_options(options, self.sources.checksums if self.sources else ()))

    def answered(self, number: int, is_yes: bool) -> Documents:
        """No is an answer too: it writes what was assumed into the recipe."""
        question, sides = self.read.weighed.questions[number], self.read.sides
        if is_yes:
            return self.with_options(dict(question.alternative))
        assumed = [item for item in sides.log if (item.file, item.sheet, item.key) in question._answers]
        return self._tied(self.documents.with_answers((path_of(item, sides.places), item.answer) for item in assumed))

    def _tied(self, documents: Documents) -> Documents:
        """Answers by row or column number hold for these files alone."""
        content = complete_recipe(
            load_recipe(documents.content), (), (), self.sources.checksums if self.sources else []
        )
        return documents.with_answers([(("sha256",), content.get("sha256"))])
