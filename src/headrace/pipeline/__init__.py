"""The stages that the workflow's rules run. Each takes part of a study and some tables, and gives tables."""
