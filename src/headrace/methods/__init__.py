"""One recipe for each method of assessment."""
