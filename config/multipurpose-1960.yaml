# Example A of Taylor (1960), and a small reservoir whose figures are all constructed.
# Every key is in docs/reference/study.md, and the method in docs/reference/methods/multipurpose-1960.md.
name: multipurpose-1960
description: Sizing at multiple-purpose projects, in dollars of 1960.
methods: [multipurpose-1960]

assumptions:
  multipurpose-1960:                  # the paper's values: replace them all for a project of today
    dollar_year: 1960
    interest_rate: 0.025
    market_capacity_usd_per_kw_yr: 15.46
    market_energy_mills_per_kwh: 3.32
    capacity_loss: 0.045
    energy_loss: 0.035
    transmission_usd_per_kw_yr: 3.48

sites:
  - id: example-a
    name: Example A (run-of-river, three purposes)
    designs: [{capacity_kw: 1065000, energy_mwh: 9000000}]
    assumptions:
      multipurpose-1960:
        prime_power_kw: 745000
        load_factor: 0.7
        pondage: true
        transmission_as: value
        estimates: [{capacity_kw: 1065000, construction_usd: 400000000, om_usd_per_yr: 3100000}]
        construction_years: 8         # inferred from the printed interest
        other_benefits_usd_per_yr: {navigation: 3926000, flood control: 670000}
        deferred_unit:                # the paper's twentieth unit
          capacity_kw: 155250
          provision_usd: 3245000
          completion_usd: 9509000
          om_usd_per_yr: 145000
          years: [0, 30, 35, 40]
          replacements_usd_per_yr: [38000, 5000, 0, 0]
    allocation:                       # yearly amounts
      dollar_year: 1960
      annual_cost_usd: 18600000
      purposes:
        - {name: power, benefit_usd: 40780000, alternative_cost_usd: 17500000, separable_cost_usd: 7300000, firm_kw: 1065000}
        - {name: navigation, benefit_usd: 3926000, alternative_cost_usd: 11300000, separable_cost_usd: 1100000}
        - {name: flood control, benefit_usd: 670000, alternative_cost_usd: 10100000, separable_cost_usd: 0}

  - id: reservoir
    name: Constructed reservoir
    inflow: {file: multipurpose-1960/constructed_inflow.csv}    # use a record that holds the worst drought
    tailwater: 500
    storage:                          # the power pool; withdrawals go in non_power_flow
      curve:
        - {storage_acre_ft: 20000, elevation_ft: 590}
        - {storage_acre_ft: 80000, elevation_ft: 620}
    assumptions:
      multipurpose-1960:
        load_factor: 0.5
        fixed_construction_usd: 600000
        construction_usd_per_kw: 130
        om_usd_per_kw_yr: 2
        surplus_energy_mills_per_kwh: 2
