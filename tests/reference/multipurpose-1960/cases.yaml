# Worked cases of Arnold B. Taylor, General Criteria for Selecting Hydroelectric Generating Plant Size at Multiple-Purpose
# Projects (United Nations ST/ECLA/CONF.7/L.3.1, 1960). Transcribed by a model.
# Reference cases. Test against `expected`, never against `printed`:
#   pass if |result - expected| <= max(tolerance.abs, tolerance.rel * |expected|), element by element for lists;
#   booleans and strings must be equal.
# expected  recomputed from `inputs` with no intermediate rounding
# printed   the figure in the source (null in a list: not printed, or illegible)
# status    exact        expected rounds to the printed figure
#           rounded      the source rounded on the way (within 1%, unless `why` explains more)
#           chart        the source read a graph; expected comes from the equation that fits the graph
#           erratum      the figure in our copy is wrong (misprint or scanning damage); see `why`
#           unexplained  the source's own inputs do not give its figure and the cause is unknown
#           derived      nothing printed
# origin    printed (a worked example of the source) or constructed (our own numbers, where the source has none)
# tier      core is built and tested; reference is design detail that Headrace leaves out
source: Arnold B. Taylor, General Criteria for Selecting Hydroelectric Generating Plant Size at Multiple-Purpose
  Projects, 1960 (United Nations ST/ECLA/CONF.7/L.3.1)
units: Given by each name. kusd is thousands of dollars of the time (a year, except first cost, investment, provision
  and completion); a mill is 0.001 dollar; rates and shares are fractions unless the name ends in pct.
cases:

- id: a-at-site-values
  title: At-site unit values from load-centre values
  origin: printed
  where: Example A; Table 2 line 1e
  tier: core
  inputs: {market_capacity_usd_per_kw_yr: 15.46, market_energy_mills_per_kwh: 3.32, hydro_credit: 0.0, capacity_loss: 0.045,
    energy_loss: 0.035, transmission_usd_per_kw_yr: 3.48}
  outputs:
    capacity_before_transmission_usd_per_kw_yr: {expected: 14.7643, status: derived}
    site_capacity_usd_per_kw_yr: {printed: 11.25, expected: 11.2843, status: rounded, why: '0.3% low. The arithmetic
        is not shown; losses first, then the line charge, comes closest (the reverse order gives 11.44).'}
    site_energy_mills_per_kwh: {printed: 3.2, expected: 3.2038, status: exact}
  tolerance: {rel: 0.001, abs: 0}

- id: a-load-factor-sizing
  title: Installed capacity that makes prime power firm at system load factor
  origin: printed
  where: Example A
  tier: core
  inputs: {prime_power_kw: 745000, load_factor: 0.7}
  outputs:
    capacity_kw: {printed: 1065000, expected: 1064286.0, status: rounded}
  tolerance: {rel: 0.0001, abs: 0}

- id: a-unit-rating-increments
  title: Unit rating by incremental benefit and cost
  origin: printed
  where: Example A, unit rating table
  tier: core
  inputs:
    unit_kw: [125000, 145245, 155250]
    annual_cost_kusd: [960.0, 1087.0, 1173.0]
    added_energy_gwh: [85.0, 43.0]
    energy_mills_per_kwh: 2.0
  outputs:
    added_kw:
      printed: [20245, 10005]
      expected: [20245, 10005]
      status: exact
    added_cost_kusd:
      printed: [127.0, 86.0]
      expected: [127.0, 86.0]
      status: exact
    added_benefit_kusd:
      printed: [170, 86.0]
      expected: [170.0, 86.0]
      status: exact
    incremental_bc:
      printed: [1.34, 1.0]
      expected: [1.338583, 1.0]
      status: exact
    selected_unit_kw: {printed: 155250, expected: 155250, status: exact}
  tolerance: {rel: 0.001, abs: 0}
  note: The energy column is headed in millions of kilowatts; kilowatt-hours are meant. An increment whose ratio
    is exactly 1 is accepted.

- id: amortization-factor
  title: Sinking-fund and capital-recovery factors
  origin: printed
  where: Example A
  tier: core
  inputs: {rate: 0.025, life_yr: 50}
  outputs:
    sinking_fund_pct: {printed: 1.03, expected: 1.025806, status: exact}
    capital_recovery: {expected: 0.03525806, status: derived}
  tolerance: {rel: 1.0e-05, abs: 0}

- id: deferral-multipliers
  title: Multiplier for benefits and O&M that start late
  origin: printed
  where: Table of multipliers
  tier: core
  inputs:
    rate: 0.025
    life_yr: 50
    deferral_yr: [5, 10, 15, 20]
  outputs:
    multiplier:
      printed: [0.836, 0.693, 0.563, 0.45]
      expected: [0.8361971, 0.6914192, 0.5634567, 0.4503564]
      status: erratum
      why: The 10-year entry should be 0.691; the other three agree.
  tolerance: {rel: 0.0001, abs: 0}

- id: a-deferred-20th-unit
  title: Last unit completed 0, 30, 35 or 40 years late, and its break-even year
  origin: printed
  where: Example A, 20th unit table
  tier: core
  inputs:
    rate: 0.025
    life_yr: 50
    deferral_yr: [0, 30, 35, 40]
    provision_kusd: 3245
    completion_kusd: 9509
    om_kusd: 145
    transmission_kusd: 540
    benefit_kusd: 2300
    replacements_kusd: [38, 5, 0, 0]
  outputs:
    provision_annual_kusd: {printed: 115, expected: 114.4124, status: rounded}
    completion_present_worth_kusd:
      printed: [9509, 4540, 4010, 3540]
      expected: [9509.0, 4533.346, 4006.817, 3541.443]
      status: rounded
    interest_amortization_kusd:
      printed: [335, 160, 142, 125]
      expected: [335.2689, 159.837, 141.2726, 124.8644]
      status: rounded
    om_kusd:
      printed: [145, 38, 27, 17]
      expected: [145.0, 37.99559, 26.67228, 16.66411]
      status: exact
    transmission_kusd:
      printed: [540, 258, 227, 200]
      expected: [540.0, 257.441, 227.5404, 201.1125]
      status: rounded
    completion_subtotal_kusd:
      printed: [1058, 461, 396, 342]
      expected: [1058.269, 460.2736, 395.4852, 342.641]
      status: rounded
    total_charges_kusd:
      printed: [1173, 576, 511, 457]
      expected: [1172.681, 574.686, 509.8976, 457.0534]
      status: rounded
    benefit_kusd:
      printed: [2300, 600, 424, 265]
      expected: [2300.0, 602.6887, 423.0775, 264.3273]
      status: rounded
    bc:
      printed: [1.96, 1.04, 0.83, 0.58]
      expected: [1.961317, 1.048727, 0.8297302, 0.5783292]
      status: rounded
    break_even_yr: {printed: 30, expected: 31.1125, status: rounded, why: Given only as roughly 30 years; expected
        interpolates the ratio between the 30- and 35-year columns.}
  tolerance: {rel: 0.001, abs: 0}
  note: 'Replacements are inputs, already annualised for each deferral: the paper gives no rule for them.'

- id: a-unit-benefit-and-line-charge
  title: Capacity benefit and transmission charge of one unit
  origin: printed
  where: Example A, 20th unit table, year 0
  tier: core
  inputs: {unit_kw: 155250, market_capacity_usd_per_kw_yr: 15.46, capacity_loss: 0.045, transmission_usd_per_kw_yr: 3.48}
  outputs:
    benefit_kusd: {printed: 2300, expected: 2292.158, status: rounded}
    transmission_kusd: {printed: 540, expected: 540.27, status: exact}
  tolerance: {rel: 0.001, abs: 0}
  note: The line charge is on the cost side here, so it is not also taken off the capacity value.

- id: a-annual-charges
  title: Investment and annual charges, run-of-river project and its alternatives
  origin: printed
  where: Table 2 lines 1a-1d
  tier: core
  inputs:
    projects: [multipurpose, power, navigation, flood_control]
    rate: 0.025
    life_yr: 50
    first_cost_kusd: [400000, 384000, 280000, 250000]
    construction_yr: [8, 8, 8, 8]
    omr_kusd: [3100, 2600, 440, 400]
  outputs:
    interest_during_construction_kusd:
      printed: [40000, 38000, 28000, 25000]
      expected: [40000.0, 38400.0, 28000.0, 25000.0]
      status: rounded
      why: 38,400 is rounded to 38,000.
    investment_kusd:
      printed: [440000, 422000, 308000, 275000]
      expected: [440000.0, 422400.0, 308000.0, 275000.0]
      status: rounded
    interest_kusd:
      printed: [11000, 10550, 7700, 6870]
      expected: [11000.0, 10560.0, 7700.0, 6875.0]
      status: rounded
    amortization_kusd:
      printed: [4500, 4350, 3160, 2830]
      expected: [4513.545, 4333.003, 3159.482, 2820.966]
      status: rounded
    annual_charges_kusd:
      printed: [18600, 17500, 11300, 10100]
      expected: [18613.55, 17493.0, 11299.48, 10095.97]
      status: rounded
  tolerance: {rel: 0.001, abs: 0}
  note: Construction periods are not printed; they are inferred from the printed interest during construction, so
    that line checks consistency only.

- id: a-benefits
  title: Annual benefits and ratios, run-of-river project
  origin: printed
  where: Table 2 lines 1e-1f
  tier: core
  inputs:
    dependable_kw: 1065000
    capacity_usd_per_kw_yr: 11.25
    energy_gwh: 9000
    energy_mills_per_kwh: 3.2
    other_benefits_kusd: {navigation: 3926, flood_control: 670}
    annual_charges_kusd: 18600
    purposes: [power, navigation, flood_control]
    alternative_cost_kusd: [17500, 11300, 10100]
  outputs:
    capacity_benefit_kusd: {printed: 11980, expected: 11981.25, status: rounded}
    energy_benefit_kusd: {printed: 28800, expected: 28800.0, status: exact}
    power_benefit_kusd: {printed: 40780, expected: 40781.25, status: rounded}
    total_benefit_kusd: {printed: 45376, expected: 45377.25, status: rounded}
    project_bc: {printed: 2.44, expected: 2.439637, status: exact}
    single_purpose_bc:
      printed: [2.33, 0.35, 0.07]
      expected: [2.330357, 0.3474336, 0.06633663]
      status: exact
  tolerance: {rel: 0.001, abs: 0}
  note: No interruptible capacity is credited in this example.

- id: a-cost-allocation
  title: Separable costs-remaining benefits allocation, run-of-river project
  origin: printed
  where: Table 2 part 2
  tier: core
  inputs:
    purposes: [power, navigation, flood_control]
    total_cost_kusd: 18600
    benefit_kusd: [40780, 3926, 670]
    alternative_cost_kusd: [17500, 11300, 10100]
    separable_cost_kusd: [7300, 1100, 0]
    firm_kw: 1065000
  outputs:
    limited_benefit_kusd:
      printed: [17500, 3926, 670]
      expected: [17500, 3926, 670]
      status: exact
    remaining_benefit_kusd:
      printed: [10200, 2826, 670]
      expected: [10200, 2826, 670]
      status: exact
    joint_cost_kusd: {printed: 10200, expected: 10200, status: exact}
    joint_share_kusd:
      printed: [7600, 2100, 500]
      expected: [7596.379, 2104.644, 498.9778]
      status: rounded
    allocation_kusd:
      printed: [14900, 3200, 500]
      expected: [14896.38, 3204.644, 498.9778]
      status: rounded
    bc:
      printed: [2.74, 1.23, 1.34]
      expected: [2.737578, 1.225097, 1.342745]
      status: exact
    power_repayment_usd_per_kw_yr: {printed: 14.0, expected: 13.98721, status: rounded}
  tolerance: {rel: 0.0001, abs: 0}

- id: b-system-increment
  title: Capacity credited as the change in system totals
  origin: printed
  where: Example B
  tier: reference
  inputs:
    system_without: {installed_kw: 626000, dependable_kw: 612000, prime_kw: 67000}
    system_with: {installed_kw: 738000, dependable_kw: 724000, prime_initial_kw: 94000, prime_ultimate_kw: 79000}
  outputs:
    added_installed_kw: {printed: 112000, expected: 112000, status: exact}
    added_dependable_kw: {printed: 112000, expected: 112000, status: exact}
    added_prime_initial_kw: {expected: 27000, status: derived}
    added_prime_ultimate_kw: {expected: 12000, status: derived}
  tolerance: {rel: 0, abs: 0}
  note: Initial and ultimate refer to water-supply withdrawals. The 8-9% at-site load factor quoted for a critical
    period cannot be derived from these system totals.

- id: run-of-river-capacity-classes
  title: Dependable and interruptible capacity with a flood-time loss
  origin: constructed
  tier: core
  inputs: {installed_kw: 10000, low_flow_capability_kw: 6000, flood_capability_kw: 3500, system_flood_surplus_kw: 1500,
    interruptible_value_share: 0.5, market_capacity_usd_per_kw_yr: 100.0, hydro_credit: 0.05, capacity_loss: 0.04,
    transmission_usd_per_kw_yr: 8.0}
  outputs:
    site_capacity_usd_per_kw_yr: {expected: 92.8, status: derived}
    dependable_kw: {expected: 5000, status: derived}
    interruptible_kw: {expected: 5000, status: derived}
    capacity_benefit_usd: {expected: 696000.0, status: derived}
  tolerance: {rel: 1.0e-06, abs: 0}

- id: storage-critical-period
  title: Firm flow, critical period and prime power of a small reservoir
  origin: constructed
  tier: core
  inputs:
    step_days: 30
    inflow_cfs: [900, 1200, 800, 400, 200, 150, 120, 180, 350, 500, 450, 300, 250, 160, 110, 140, 380, 900, 1400,
      1100, 700, 500, 600, 800]
    usable_storage_acre_ft: 60000
    trial_release_cfs: 300
    head_full_ft: 120
    head_empty_ft: 90
    efficiency: 0.85
    load_factor: 0.5
  outputs:
    storage_for_trial_release_acre_ft: {expected: 41057.85, status: derived}
    firm_flow_cfs: {expected: 326.5278, status: derived}
    critical_first_step: {expected: 5, status: derived}
    critical_last_step: {expected: 16, status: derived}
    critical_mean_head_ft: {expected: 105.7314, status: derived}
    prime_power_kw: {expected: 2484.81, status: derived}
    capacity_kw: {expected: 4969.62, status: derived}
  tolerance: {rel: 0.001, abs: 0}
  note: Starts full, one pass through the record, no losses. Steps count from 1. Net head is linear in storage and
    taken at the mean storage of each step.

- id: allocation-with-taxes-foregone
  title: Allocation when power carries taxes foregone
  origin: constructed
  tier: core
  inputs:
    purposes: [power, irrigation, recreation]
    total_cost_kusd: 1000
    benefit_kusd: [800, 450, 90]
    alternative_cost_kusd: [900, 380, 200]
    separable_cost_kusd: [550, 120, 30]
    taxes_foregone_kusd: [150, 0, 0]
    firm_kw: 8000
  outputs:
    limited_benefit_kusd:
      expected: [800, 380, 90]
      status: derived
    remaining_benefit_kusd:
      expected: [250, 260, 60]
      status: derived
    joint_cost_kusd: {expected: 300, status: derived}
    joint_share_kusd:
      expected: [131.5789, 136.8421, 31.57895]
      status: derived
    allocation_kusd:
      expected: [681.5789, 256.8421, 61.57895]
      status: derived
    bc:
      expected: [1.173745, 1.752049, 1.461538]
      status: derived
    project_cost_kusd:
      expected: [531.5789, 256.8421, 61.57895]
      status: derived
    project_cost_total_kusd: {expected: 850.0, status: derived}
    power_repayment_usd_per_kw_yr: {expected: 66.44737, status: derived}
  tolerance: {rel: 1.0e-05, abs: 0}
  note: Taxes foregone are already inside the total, the power alternative and the power separable cost.
