"""The statewide Minnesota study of 1983."""
