"""The reader's messages name the command's options. Here those are fields of the upload form."""

from railcst.text import Message, catalogue

_FIELDS = {
    "--columns": "the form “What the headings mean”",
    "--source": "the field “Source”",
    "--decimal": "the field “Decimal mark”",
    "--date-order": "the field “Date order”",
    "--encoding": "the field “Encoding”",
    "--prefer": "the field “Name of the file to prefer”",
    "--for-state": "the field “State”",
}


def _with_fields(template: str) -> str:
    for option, field in _FIELDS.items():
        template = template.replace(option, field)
    return template


def _entry(code: str) -> catalogue.Entry:
    entry = catalogue.entry(code)
    if isinstance(entry, str):
        return _with_fields(entry)
    return {form: _with_fields(template) for form, template in entry.items()}


def as_fields(text: str) -> str:
    """Only the catalogue's own words change, never a cell or a name that a message quotes."""
    if isinstance(text, Message):
        return catalogue.words(text.code, text.parameters, _entry)
    return text
