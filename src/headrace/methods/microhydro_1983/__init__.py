"""The 1983 microhydro handbook: a plant of up to 100 kW, judged on its owner's after-tax cash flow."""
