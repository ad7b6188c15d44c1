"""Clients of the public data services: USGS, NLDI, CWMS, RISE and the dam inventory."""
