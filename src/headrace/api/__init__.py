"""The public Python API. docs/python.md describes it; every other module may change."""
