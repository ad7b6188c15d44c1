"""Flow records and flow at ungaged sites, as plain functions on arrays."""
