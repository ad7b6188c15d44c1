"""The public Python API. docs/reference/python.md describes it; every other module may change."""
