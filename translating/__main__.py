"""Brings each catalogue up to date with the source, and makes those that are named."""

import sys
from pathlib import Path

from babel.messages import Catalog
from babel.messages.pofile import read_po, write_po

from railcst.text.language import FOLDER, fault_of, forms_of

from .messages import template

_HEADER = "# railcst's messages. Model-translated. See docs/languages.md."


def _updated(file: Path, messages: Catalog) -> Catalog:
    if file.exists():
        with file.open("rb") as stream:
            found = read_po(stream, file.stem)
    else:
        found = Catalog(file.stem, project="railcst", header_comment=_HEADER, fuzzy=False)
    found.update(messages, no_fuzzy_matching=True, update_creation_date=False)
    return found


messages = template()
for file in sorted({*FOLDER.glob("*.po"), *(FOLDER / f"{code}.po" for code in sys.argv[1:])}):
    updated = _updated(file, messages)
    with file.open("wb") as out:
        write_po(out, updated, width=0, ignore_obsolete=True, include_lineno=False)
    to_do = [e for e in updated if e.id and fault_of(forms_of(e.id), forms_of(e.string))]
    print(f"{file.name}: {len(to_do)} of {len(updated)} messages are still to translate")
