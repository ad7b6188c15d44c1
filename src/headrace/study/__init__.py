"""The study file: its typed model, and loading it."""
