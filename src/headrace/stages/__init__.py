"""The chain from records to a ranking: plain functions, with tables in and tables out."""
