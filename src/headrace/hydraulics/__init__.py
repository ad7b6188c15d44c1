"""Water levels, waterways and turbines, as plain functions on arrays."""
