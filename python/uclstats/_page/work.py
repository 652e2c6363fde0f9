"""What the files and the recipe come to: a reading or a refusal at once, and the whole result when it is wanted."""

import contextlib

from .._base.options import check_options
from .._compute.request import Request
from .._tables.reading.answers import for_table, path_of
from .._tables.reading.errors import InputError
from .._tables.reading.ledger import NOT_READ
from .._tables.reading.options import ReadOptions
from .._tables.reading.recipe import FOR_LATER_STAGES, load_recipe
from .._tables.reading.sources import Sources
from .._tables.views.view import TableView
from .._tables.workflows.site_study import SiteStudy
from .._tables.workflows.trend import TrendRequest, trend_table
from .documents import Documents
from .sheets import Sheet, sheets_of


class Work:
    """It has a `study`, or else a `refusal`, or no data yet. Files that were opened `before` are not opened again.

    If the data can be read and only a choice is refused, `plain` is their study without the choices.
    """

    def __init__(self, documents: Documents, before: "Work | None" = None) -> None:
        self.documents = documents
        self.sources: Sources | None = before.sources if before and before.documents.data == documents.data else None
        self.study: SiteStudy | None = None
        self.plain: SiteStudy | None = None
        self.refusal: ValueError | None = None
        self._views: dict[str, TableView] = {}
        try:
            self.study = self.plain = self._studied(documents) if documents.data else None
        except ValueError as error:
            self.refusal = error
            if (bare := documents.with_answers(((key,), None) for key in FOR_LATER_STAGES)) != documents:
                with contextlib.suppress(ValueError):
                    self.plain = self._studied(bare)
        self.sheets = sheets_of(documents, self.sources, self.plain.sides if self.plain else None)

    def _studied(self, documents: Documents) -> SiteStudy:
        self.sources = self.sources or Sources(documents.data)
        chosen = documents.analysis()
        request = Request(chosen.get("rules", "auto"), check_options(0.95, 2000, 0, None))
        return SiteStudy(self.sources, ReadOptions(), documents.recipe(), request, chosen)

    def reads_as(self, other: "Work") -> bool:
        if not self.study or not other.study:
            return str(self.refusal) == str(other.refusal)
        own, theirs = (
            [(item.labels, item.names, item.values.tobytes(), item.nondetect.tobytes()) for item in study.sides.samples]
            for study in (self.study, other.study)
        )
        return own == theirs

    @property
    def read(self) -> SiteStudy:
        if self.study is None:
            raise InputError(str(self.refusal or "there are no data yet"))
        return self.study

    def view(self, kind: str) -> TableView:
        """Of the "limits" or of the "trends". Each is worked out when it is first wanted."""
        if kind not in self._views:
            study = self.read
            assert self.sources
            result = (
                trend_table(self.sources, ReadOptions(), self.documents.recipe(), TrendRequest())
                if kind == "trends"
                else study.result(progress=True)
            )
            self._views[kind] = result._view()
        return self._views[kind]

    def answered(self, number: int, is_yes: bool) -> Documents:
        """No is an answer too: it writes what was assumed into the recipe."""
        question, sides = self.read.weighed.questions[number], self.read.sides
        if is_yes:
            return self.documents.with_options(question.alternative)
        assumed = [item for item in sides.log if (item.file, item.sheet, item.key) in question._answers]
        return self.documents.with_answers((path_of(item, sides.places), item.answer) for item in assumed)

    def with_row(self, sheet: Sheet, row: int, answer: str) -> Documents:
        """What is said of a row is for its own table. The header of a lone table serves later deliveries too."""
        scope = ("tables", f"{sheet.file} [{sheet.name}]" if sheet.name else sheet.file)
        if answer == "header":
            is_alone = sum(item.layout != NOT_READ for item in self.sheets) == 1
            return self.documents.with_answers([((*(() if is_alone else scope), "header_row"), row)])
        if answer in ("keep", "leave_out"):
            return self.documents.with_answers([((*scope, "samples", f"row {row}"), answer)])
        stated = for_table(load_recipe(self.documents.content), sheet.file, sheet.name).options.rows or "-"
        first, _, last = stated.partition("-")
        rows = {"first": f"{row}-{last}", "last": f"{first}-{row}"}[answer]
        return self.documents.with_answers([((*scope, "rows"), rows)])
