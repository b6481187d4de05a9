from railcst.events import Event, Request
from railcst.events.returns import AccidentsRevised, ReturnRevised, Submit
from railcst.ledger import Decider, Decisions, Files, Ledger

from . import submissions


class Intake(Decider):
    name = "intake"
    writes = (ReturnRevised, AccidentsRevised)

    def decide(self, ledger: Ledger, request: Event[Request], files: Files) -> Decisions:
        match request.data:
            case Submit() as submit:
                return submissions.accept(ledger, request, submit, files)
        return super().decide(ledger, request, files)
