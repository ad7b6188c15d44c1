"""The 1983 microhydro handbook: a plant of up to 100 kW, judged on its owner's after-tax cash flow."""

from headrace.methods.microhydro_1983.steps import appraise, describe, simulate

__all__ = ["appraise", "describe", "simulate"]
