# Added capacity at Bureau of Reclamation plants, as MWH Americas assessed it in 2010.
# Tables transcribed by a language model from the report; price regions and on-peak shares are inferred from it.
name: reclamation-2010
description: >-
  The report prints no flow records, so the energy of each increase is the report's own. Costs, benefits and
  choices are computed.
methods: [reclamation-2010]

assumptions:
  reclamation-2010:
    choose_by: ratio # or npv

sites: reclamation-2010/sites.csv # its column `designs` names the table of sizes and energy
