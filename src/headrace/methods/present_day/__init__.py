"""The method to decide with: every turbine layout simulated daily, ORNL costs, the largest net benefit."""
