"""The tabs of each role, and the pages under each tab."""

from collections.abc import Sequence
from dataclasses import dataclass

from railcst.events import STEPS, Role
from railcst.text.translation import tr

from ..base.view import INSIDERS, View


@dataclass(frozen=True)
class Page:
    text: str
    address: str
    also: tuple[str, ...] = ()
    """Other addresses that belong to it, with all that lies under them."""
    is_shown: bool = True

    def holds(self, path: str) -> bool:
        return any(path == each or path.startswith(f"{each}/") for each in self._addresses)

    @property
    def _addresses(self) -> tuple[str, ...]:
        return self.address, *self.also


@dataclass(frozen=True)
class Tab:
    text: str
    pages: Sequence[Page]
    """The tab leads to the first."""


@dataclass(frozen=True)
class Navigation:
    tabs: Sequence[Tab]
    tab: Tab | None
    page: Page | None


def _figures(view: View) -> list[Page]:
    may_submit = not view.is_past and view.actor.role in STEPS["/submissions"].roles
    return [
        Page(tr("The round"), "/round", ("/steps/round",)),
        Page(tr("Returns"), "/returns"),
        Page(tr("Enter a return"), "/enter", is_shown=may_submit),
        Page(tr("Upload a file"), "/upload", is_shown=may_submit),
        Page(tr("Doubts"), "/doubts", ("/steps/figures",)),
        Page(tr("Accident details"), "/accident-requests", ("/steps/accident-requests",)),
    ]


def _results(view: View) -> list[Page]:
    state = view.actor.state
    own = [Page(tr("Your state"), f"/states/{state}")] if state else []
    return [
        *own,
        Page(tr("All states"), "/overview", ("/states", "/results")),
        Page(tr("Europe"), "/europe"),
        Page(tr("Editions"), "/editions", ("/consultations", "/steps/assessments")),
    ]


def _records(view: View, keeps_mail: bool) -> list[Page]:
    return [
        Page(tr("Receipts"), "/requests", ("/steps/retractions", "/steps/erasures")),
        Page(tr("Approvals"), "/approvals", ("/steps/approvals",)),
        Page(tr("Mail"), "/mail", is_shown=keeps_mail),
        Page("Log", "/log", is_shown=view.is_staff),
        Page("People", "/people", is_shown=view.actor.role is Role.AUDITOR),
    ]


def _tabs(view: View, keeps_mail: bool) -> list[Tab]:
    role, home = view.actor.role, Tab(tr("Home"), [Page(tr("Home"), "/")])
    sets = Page(tr("Targets"), "/targets", ("/target", "/steps/targets", "/steps/rules"))
    if role is Role.AUTHORITY:
        results = [Tab(tr("Results"), [*_results(view), sets])]
    else:
        results = [Tab(tr("Results"), _results(view)), Tab(tr("Targets"), [sets])]
    if role is Role.ADMINISTRATOR:
        refused = Page("Refused mail", "/mail/refused", is_shown=not keeps_mail)
        return [home, Tab("People", [Page("People", "/people"), refused]), *results]
    if role not in INSIDERS:
        return results
    return [
        home,
        Tab(tr("Figures"), _figures(view)),
        *results,
        Tab(tr("Cases"), [Page(tr("Cases"), "/cases", ("/steps/cases",))]),
        Tab(tr("Records"), _records(view, keeps_mail)),
    ]


def navigation(view: View, path: str, keeps_mail: bool) -> Navigation:
    tabs = [
        Tab(tab.text, [page for page in tab.pages if page.is_shown])
        for tab in _tabs(view, keeps_mail)
    ]
    parts = path.split("/")
    if parts[1] == "results" and parts[3:4] == [view.actor.state]:
        path = f"/states/{view.actor.state}"
    for tab in tabs:
        for page in tab.pages:
            if page.holds(path):
                return Navigation(tabs, tab, page)
    return Navigation(tabs, None, None)
