"""A study checked against physics and itself. Each finding names the likely slip, and changes no figure."""
