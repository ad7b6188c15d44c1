"""The stages that the workflow's rules run."""
