"""Files of the first release that today's reader takes to mean something else."""

from collections.abc import Iterator

from railcst.deciding import Files
from railcst.events import Event, Request
from railcst.formats import Contents, InputError
from railcst.formats.errors import listing
from railcst.method.exact import exact_text
from railcst.submitted import contents_of


def _meaning(contents: Contents) -> dict[str, object]:
    found: dict[str, object] = {
        f"{state} {year} {entry.figure}": exact_text(entry.value)
        for (state, year), entries in contents.returns.items()
        for entry in entries
        if entry.value is not None
    }
    for row in contents.accidents:
        found[f"the accident in {row.where}"] = exact_text(row.accident.fwsi())
    return found | {f"the set {each.name}": each for each in contents.target_sets}


def _differences(then: Contents, now: Contents) -> Iterator[str]:
    before, after = _meaning(then), _meaning(now)
    for name in before | after:
        old, new = before.get(name, "nothing"), after.get(name, "nothing")
        if old != new:
            yield (
                f"{name} from {old} to {new}"
                if isinstance(old, str) and isinstance(new, str)
                else name
            )


def read_differently(request: Event[Request], files: Files) -> str | None:
    then = contents_of(request, files)
    try:
        if not (
            found := listing(_differences(then, contents_of(request, files, as_today=True)), 5)
        ):
            return None
        how = f"would now be read differently: {found}"
    except InputError as error:
        how = f"would now be refused: {error.problems[0]}"
    names = ", ".join(each.name for each in request.data.stored)
    return f"{names} (request {request.id}) {how}"
