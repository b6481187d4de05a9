"""The layouts of Eurostat and of the EU Agency for Railways."""
