"""The commands that follow `railcst`, so that it can list them all and load only one."""

from typing import NamedTuple


class Listed(NamedTuple):
    module: str | None
    """In `commands`. None for a step whose command comes from its declaration."""
    summary: str
    """The first paragraph of the command's own help, except for such a step."""


PANELS = {
    "On files, with no server": {
        "demo": Listed("run", "Run the example of fictional states on a temporary stack."),
        "example": Listed(
            "files",
            "Write the example's returns, targets and accidents: "
            "made-up figures of fictional states.",
        ),
        "console": Listed("run", "Show your own files in the console, until Ctrl-C."),
        "calc": Listed("calc", "Run the method on files, with no servers."),
        "run": Listed("run", "Assess files through the services, and publish year by year."),
        "convert": Listed(
            "files",
            "Read spreadsheets and Eurostat or ERA files, and print one returns or targets table.",
        ),
        "template": Listed(
            "files",
            "Write an xlsx form for returns and accidents, with definitions and cell validation.",
        ),
        "download": Listed("files", "Fetch public data."),
    },
    "For a state's authority": {
        "submit": Listed("returns", "Submit files. They are accepted or refused as a whole."),
        "returns": Listed("returns", "Show the figures that count."),
        "doubts": Listed("doubts", "List doubtful figures, confirm one, or put a question on one."),
        "cases": Listed("cases", "Follow Article 5 cases."),
        "keys": Listed("keys", "Register the keys that sign submissions over Kafka."),
    },
    "For the Agency and the Commission": {
        "round": Listed(
            "returns", "Show who owes a return for a year, and which figures it lacks."
        ),
        "remind": Listed(None, "Mail the states whose return for a year is missing or incomplete."),
        "targets": Listed("targets", "Propose, complete, adopt and amend NRVs and CSTs."),
        "assessment": Listed(
            "assessment",
            "Look at results, settle accident details, consult the states, and publish.",
        ),
        "approvals": Listed(
            "approvals", "Approve or send back a step that waits for a second person."
        ),
        "rules": Listed("rules", "Show and change the readings, due dates and approvals."),
        "erase": Listed(None, "Destroy the content of a step's files for good."),
    },
    "For whoever takes a step": {
        "receipt": Listed("returns", "Show what became of a request."),
        "receipts": Listed(
            "returns", "List the steps taken, newest first, with the ids of their receipts."
        ),
        "retract": Listed(
            None, "Take back an accepted step. The results become as if it had not been taken."
        ),
        "document": Listed("returns", "Save a request's file as it was sent."),
    },
    "For auditors and other readers": {
        "explain": Listed(
            "explain",
            "Tell how a result, a target or a case came about, back to each file, cell and sender.",
        ),
        "report": Listed(
            "report",
            "Write the report of point 3.1.3, as PDF, Word, HTML or xlsx by the file's ending.",
        ),
        "site": Listed("site", "Write the published editions as a web site of plain files."),
        "advice": Listed(
            "advice", "How firm outcomes are. Advice only: it changes no legal outcome."
        ),
        "audit": Listed("audit", "Verify, replay, compare, export and restore the log."),
        "notifications": Listed("notifications", "Read the feed of notices, and manage webhooks."),
    },
    "For whoever runs the system": {
        "up": Listed(
            "stack",
            "Run the whole stack until Ctrl-C, "
            "on the Kafka in RAILCST_KAFKA_SERVERS if that is set.",
        ),
        "serve": Listed("stack", "Run services against the servers named in the environment."),
        "doctor": Listed(
            "doctor", "Try the servers and the signing key as they are set, and say what to mend."
        ),
        "migrate": Listed(
            "stack", "Bring the database named in the environment up to this release."
        ),
        "topics": Listed(
            "stack", "Make the topics that are missing, as a Kafka user who may, and list them all."
        ),
        "status": Listed("stack", "Show how far each service has come."),
        "parked": Listed("stack", "Messages that a service could not handle."),
        "people": Listed(
            "people", "Add, invite, list and remove the people who sign in and get mail."
        ),
        "token": Listed("tokens", "Issue, list and revoke access tokens."),
        "describe": Listed("stack", "Print the description of the HTTP API, or of the topics."),
    },
}
COMMANDS = {name: listed for panel in PANELS.values() for name, listed in panel.items()}
