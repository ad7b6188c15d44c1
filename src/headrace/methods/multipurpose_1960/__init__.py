"""Taylor's 1960 criteria: prime power from the critical period, and size by added benefit and cost."""
