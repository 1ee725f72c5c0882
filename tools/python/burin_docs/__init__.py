"""Burin figures in documentation: the Sphinx extension burin_docs.sphinx, and the MkDocs plugin "burin"."""
