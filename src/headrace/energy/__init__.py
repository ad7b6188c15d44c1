"""Power and energy from flow and head, as plain functions on arrays."""
