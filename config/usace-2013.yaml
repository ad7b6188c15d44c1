# The Corps of Engineers' non-powered dams, as its Hydropower Analysis Center assessed them in 2013.
# Tables transcribed by a language model from the report.
name: usace-2013
description: >-
  The report prints no daily records, so each site has only its largest size and that size's energy
  (David D. Terry has all nine). Many sites that fail here were feasible in the report at a smaller size.
methods: [usace-2013]

assumptions:
  usace-2013:
    equations: as-computed # reproduces the printed numbers; as-written follows the report's text
    shaping: none # monthly prices need monthly energy, which the report does not print

sites: usace-2013/sites.csv # its column `designs` names the table of sizes and energy
