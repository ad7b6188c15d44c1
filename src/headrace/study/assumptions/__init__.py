"""Each method's assumptions: `Energy` holds those of the simulation, `Assumptions` adds those of the money."""
