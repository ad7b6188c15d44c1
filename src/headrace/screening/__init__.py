"""From a raw inventory of dams to candidates for power. Functions on tables, one row per dam."""
