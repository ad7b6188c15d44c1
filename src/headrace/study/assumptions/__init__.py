"""Each method's assumptions: `Energy` holds the simulation's, and `Assumptions` adds the money's."""
