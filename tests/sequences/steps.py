"""The random steps, and what goes on around them: approvals, people, keys, restores and slips.

A new step needs only its line in `RandomSteps.kinds`. It then gets its share of all of that.
"""

from base64 import b64encode
from dataclasses import replace
from uuid import UUID

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

from tests.support.random_steps import WHY, RandomSteps, Wish

APPROVE, SEND_BACK = "/approvals/approve", "/approvals/send-back"
ADD_PERSON, REMOVE_PERSON, RESTORE, INBOUND = "add person", "remove person", "restore", "inbound"
APPROVAL_RULES = ("approve_publication", "approve_adoption", "approve_corrections")
THEMES = (
    ("/",),
    ("/targets/propose", "/targets/adopt", "/submissions", "/retractions", "/approvals"),
    ("/targets", "/retractions", "/approvals", "/assessments"),
    ("/submissions", "/accident-requests", "/figures", "/erasures", "/retractions", "/approvals"),
    ("/round", "/submissions", "/rules", "/retractions", ADD_PERSON),
    ("/assessments", "/submissions", "/retractions"),
    ("/cases", "/assessments", "/erasures", "/retractions", "/approvals"),
    (ADD_PERSON, REMOVE_PERSON, RESTORE, INBOUND, "/keys", "/approvals"),
)
"""Most steps of one sequence are on one theme, so that they meet."""
_ON_THEME, _WRONG_ROLE, _WRONG_ID = 0.75, 0.05, 0.08


def public_key(secret):
    raw = Ed25519PrivateKey.from_private_bytes(secret).public_key().public_bytes_raw()
    return b64encode(raw).decode()


def body_of(who):
    """`agency`, `commission` or a state."""
    return who.partition(" ")[0]


class SequenceSteps(RandomSteps):
    def __init__(self, chance, world, book):
        super().__init__(chance, world)
        self.book, self.accepted, self.theme = book, book.accepted, self.pick(THEMES)
        self.kinds["/rules"].append(self.switch_approval)
        self.kinds |= {
            APPROVE: [self.approve] * 5,
            SEND_BACK: [self.send_back],
            ADD_PERSON: [self.add_person],
            REMOVE_PERSON: [self.remove_person] * 2,
            INBOUND: [self.sign] * 2,
            RESTORE: [self.restore],
        }

    def next(self, ledger, path=None):
        """With a path, the step has no slip of role or id."""
        if path:
            return super().next(ledger, path)
        self.ledger = ledger
        paths = [each for each in self.kinds if each.startswith(self.theme)]
        if self.chance.random() > _ON_THEME:
            paths = self.kinds
        wish = self.pick(maker for each in paths for maker in self.kinds[each])()
        if not wish.path.startswith("/"):
            return wish
        if "request" in wish.step and self.chance.random() < _WRONG_ID:
            wish = replace(wish, step=wish.step | {"request": self._wrong_id()})
        if self.chance.random() < _WRONG_ROLE:
            bodies = ("agency", "commission", "auditor", "consumer", "QZ", *self.world.states)
            return replace(wish, who=self.pick(bodies))
        return replace(wish, who=self._someone_of(body_of(wish.who)))

    def change_theme(self):
        self.theme = self.pick(THEMES)

    def _someone_of(self, body):
        """A holder of a token, or a listed person. Seldom one who has been removed."""
        listed = [who for who in self.book.listed if body_of(who) == body]
        if self.chance.random() < 0.9:
            listed = [who for who in listed if who not in self.book.removed]
        return self.pick([body, f"{body} 2", *listed, *listed])

    def _wrong_id(self):
        unknown = str(UUID(int=self.chance.getrandbits(128)))
        return self.pick([unknown, "a\0b", "", *[self.pick(self.book.requests)] * 3])

    def switch_approval(self):
        rules = self.chance.sample(APPROVAL_RULES, self.pick([1, 3]))
        return Wish("agency", "/rules", dict.fromkeys(rules, self.chance.random() < 0.7) | WHY)

    def _to_decide(self):
        """Mostly a step that waits. Else one whose wait is over, or that never waited."""
        if self.book.waiting and self.chance.random() < 0.8:
            return self.book.requests[self.pick(self.book.waiting)]
        requests = list(self.book.requests.values())
        waited = [each for each in requests if each.status == "waiting"]
        return self.pick([*waited[-3:], *requests[-3:]])

    def _needs_approval(self):
        return self.pick([self.switch_approval, self.publish, self.adopt, *[self.correct] * 2])()

    def approve(self):
        if not self.book.waiting and self.chance.random() < 0.6:
            return self._needs_approval()
        step = self._to_decide()
        approver = "commission" if body_of(step.wish.who) == "commission" else "agency"
        return Wish(approver, APPROVE, {"request": step.request.id})

    def send_back(self):
        step = self._to_decide()
        who = self.pick([step.wish.who, "agency"])
        return Wish(who, SEND_BACK, {"request": step.request.id} | WHY)

    def retract(self):
        wish = super().retract()
        if self.chance.random() < 0.3:  # An older step, on which a later one may rest.
            earlier = [e for e in self.book.requests.values() if e.status == "accepted"]
            step = self.pick([e for e in earlier if e.wish.path.startswith(self.theme)] or earlier)
            return Wish(step.wish.who, wish.path, {"request": step.request.id} | WHY)
        return wish

    def report(self):
        wish = super().report()
        if wish.path == "/cases/report" and self.chance.random() < 0.6:
            return replace(wish, files={"causes.txt": "The same bytes each time"})
        return wish

    def erase(self):
        with_files = [e.request.id for e in self.book.requests.values() if e.wish.files]
        return Wish("agency", "/erasures", {"request": self.pick(with_files[-4:])} | WHY)

    def add_person(self, body=None):
        body = body or self.pick(["agency", "commission", *self.world.states])
        number = self.chance.getrandbits(32)
        name = self.pick(["Safety unit", f"Officer {number}"])
        return Wish("administrator", ADD_PERSON, {"who": f"{body} listed {number}", "name": name})

    def remove_person(self):
        present = [who for who in self.book.listed if who not in self.book.removed]
        authors = [self.book.requests[each].wish.who for each in self.book.waiting]
        busy = [who for who in (*authors, *(w for w, _ in self.book.keys)) if who in present]
        if not present:
            return self.add_person()
        return Wish("administrator", REMOVE_PERSON, {"who": self.pick(busy or present)})

    def register_key(self):
        secret = self.chance.randbytes(32)
        self.book.secrets[public_key(secret)] = secret
        step = {"public_key": public_key(secret)}
        return Wish(self.pick(self.world.states), "/keys/register", step)

    def sign(self):
        if not self.book.keys:
            return self.register_key()
        who, secret = self.pick(self.book.keys)
        step = {"secret": secret, "id": str(self.chance.getrandbits(32))}
        return Wish(who, INBOUND, step, self.correct().files)

    def restore(self):
        return Wish("operator", RESTORE)
