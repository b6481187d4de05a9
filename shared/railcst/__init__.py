"""The common safety method of Commission Decision 2009/460/EC, and what its services share.

Public, and kept stable: what `railcst.method` and `railcst.formats` list in `__all__`, and the
names without an underscore in `railcst.advice`. Every other module is private to the product.
"""

__version__ = "0.1.0"
