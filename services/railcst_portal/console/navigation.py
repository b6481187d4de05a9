"""The tabs of each role, and the pages under each tab."""

from collections.abc import Sequence
from dataclasses import dataclass

from railcst.events import STEPS, Role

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
        Page("The round", "/round", ("/steps/round",)),
        Page("Returns", "/returns"),
        Page("Enter a return", "/enter", is_shown=may_submit),
        Page("Upload a file", "/upload", is_shown=may_submit),
        Page("Doubts", "/doubts", ("/steps/figures",)),
        Page("Accident details", "/accident-requests", ("/steps/accident-requests",)),
    ]


def _results(view: View) -> list[Page]:
    state = view.actor.state
    own = [Page("Your state", f"/states/{state}")] if state else []
    return [
        *own,
        Page("All states", "/overview", ("/states", "/results")),
        Page("Europe", "/europe"),
        Page("Editions", "/editions", ("/consultations", "/steps/assessments")),
    ]


def _records(view: View, keeps_mail: bool) -> list[Page]:
    return [
        Page("Receipts", "/requests", ("/steps/retractions", "/steps/erasures")),
        Page("Approvals", "/approvals", ("/steps/approvals",)),
        Page("Mail", "/mail", is_shown=keeps_mail),
        Page("Log", "/log", is_shown=view.is_staff),
        Page("People", "/people", is_shown=view.actor.role is Role.AUDITOR),
    ]


def _tabs(view: View, keeps_mail: bool) -> list[Tab]:
    role, home = view.actor.role, Tab("Home", [Page("Home", "/")])
    sets = Page("Targets", "/targets", ("/target", "/steps/targets", "/steps/rules"))
    if role is Role.AUTHORITY:
        results = [Tab("Results", [*_results(view), sets])]
    else:
        results = [Tab("Results", _results(view)), Tab("Targets", [sets])]
    if role is Role.ADMINISTRATOR:
        refused = Page("Refused mail", "/mail/refused", is_shown=not keeps_mail)
        return [home, Tab("People", [Page("People", "/people"), refused]), *results]
    if role not in INSIDERS:
        return results
    return [
        home,
        Tab("Figures", _figures(view)),
        *results,
        Tab("Cases", [Page("Cases", "/cases", ("/steps/cases",))]),
        Tab("Records", _records(view, keeps_mail)),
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
