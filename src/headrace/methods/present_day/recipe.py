"""The three steps of the present-day method."""

from headrace.methods.present_day.appraisal import appraise, describe
from headrace.methods.present_day.simulation import DIMS, keep_only, simulate, simulate_many

__all__ = ["DIMS", "appraise", "describe", "keep_only", "simulate", "simulate_many"]
