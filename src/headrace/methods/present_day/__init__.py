"""The method to decide with: every turbine layout simulated daily, ORNL costs, the largest net benefit."""

from headrace.methods.present_day.appraisal import appraise, describe
from headrace.methods.present_day.simulation import DIMS, simulate

__all__ = ["DIMS", "appraise", "describe", "simulate"]
