"""Taylor's 1960 criteria: prime power from the critical period, and size by added benefit and cost."""

from headrace.methods.multipurpose_1960.steps import appraise, describe, simulate

__all__ = ["appraise", "describe", "simulate"]
