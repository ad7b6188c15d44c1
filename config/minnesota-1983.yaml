# The statewide Minnesota study of Dotan and Gulliver (1983), with two later methods run on the same sites.
name: minnesota-1983
description: >-
  The dams, plants, flows and heads are those of the 1983 Minnesota study, under every method.
  Several of these dams have since gained a plant, lost one or been removed.
methods: [minnesota-1983, present-day, usace-2013] # the first orders the report

# Change any constant here, or for one site in its row of the sites table.
assumptions:
  minnesota-1983: {discount_rate: 0.08}

# The 849 dams of the first screen.
inventory:
  file: ../resources/minnesota-1983/dams.csv
  state: MN
  heights_as_heads: true

# The 65 that the authors went on to study, and their flow and water levels by exceedance.
sites: ../resources/minnesota-1983/sites.csv
curves: ../resources/minnesota-1983/curves.csv
