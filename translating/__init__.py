"""Keeping the catalogues in `shared/railcst/text/languages` up to date: `make messages`."""
