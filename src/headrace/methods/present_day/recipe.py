"""The three steps of the present-day method."""

from headrace.methods.present_day.appraisal import appraise, describe
from headrace.methods.present_day.simulation import DIMS, simulate

__all__ = ["DIMS", "appraise", "describe", "simulate"]
