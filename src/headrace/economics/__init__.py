"""Costs, benefits and discounting, as plain functions on arrays."""
