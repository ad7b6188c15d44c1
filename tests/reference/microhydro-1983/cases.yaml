# Worked cases of J. D. McKinney et al., Microhydropower Handbook, Volume 2 (EG&G Idaho for the U.S. Department of
# Energy, 1983). Transcribed by a model.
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
source: J. D. McKinney et al. (EG&G Idaho, for the U.S. Department of Energy), Microhydropower Handbook, Volume
  2, 1983
units: US customary, given by each name; dollars of the time; a mill is 0.001 dollar; rates, shares and efficiencies
  are fractions unless the name ends in pct.
cases:

- id: a1-power-equation
  title: Energy and power of falling water
  origin: printed
  where: Appendix A-1
  tier: core
  inputs: {flow_cfs: 1, head_ft: 20, efficiency: 0.6}
  outputs:
    energy_ft_lb_per_ft3: {printed: 1248, expected: 1248.0, status: exact}
    power_hp: {printed: 1.4, expected: 1.362089, status: exact}
    power_kw: {expected: 1.016088, status: derived}
  tolerance: {rel: 0.001, abs: 0}

- id: a2-segments
  title: Dividing a cross-section into segments
  origin: printed
  where: Appendix A-2 step 3
  tier: reference
  inputs: {width_in: 67.375}
  outputs:
    segments: {printed: 5, expected: 5, status: exact}
    segment_width_in: {printed: 13.48, expected: 13.475, status: exact}
  tolerance: {rel: 0.001, abs: 0}

- id: a3-basin-precipitation
  title: Area-weighted precipitation and drainage area, Hell Roaring Creek
  origin: printed
  where: Appendix A-3, Table A3-1
  tier: core
  inputs:
    band_precipitation_in: [40, 42.5, 47.5, 50, 47.5, 45]
    band_map_area_in2: [2.43, 27.49, 13.47, 19.76, 14.15, 1.04]
    map_scale: 24000
  outputs:
    map_area_in2: {printed: 78.34, expected: 78.34, status: exact}
    mean_precipitation_in: {printed: 46.1, expected: 46.11022, status: exact}
    drainage_mi2: {printed: 11.24, expected: 11.24024, status: exact}
  tolerance: {rel: 0.001, abs: 0}
  note: The fifth band is labelled 50 to 55 but averaged as 47.5; the value the source computes with is kept (52.5
    would give 47.0 in). The printed sum omits the term 988.0, though its total includes it.

- id: a3-runoff-transfer
  title: Mean flow of an ungaged basin from a runoff coefficient
  origin: printed
  where: Appendix A-3
  tier: core
  inputs: {gage_mean_cfs: 321.53, gage_precipitation_in: 46.31, gage_area_mi2: 124, coefficient_adjustment: 0.02,
    site_area_mi2: 11.24, site_precipitation_in: 46.1}
  outputs:
    gage_runoff_coefficient: {printed: 0.76, expected: 0.7600364, status: exact}
    site_mean_cfs: {printed: 29.8, expected: 29.77644, status: exact}
    flow_ratio: {printed: 0.0927, expected: 0.09260858, status: rounded}
  tolerance: {rel: 0.001, abs: 0}

- id: a3-duration-transfer
  title: Duration curve from class counts (upper bounds), scaled to the site
  origin: printed
  where: Tables A3-2 and A3-3
  tier: core
  inputs:
    upper_bound_cfs: [10, 30, 50, 70, 100, 150, 200, 250, 300, 400, 500, 700, 1000, 1500, 2000, 5000]
    days: [365, 764, 826, 883, 915, 510, 371, 282, 421, 262, 378, 346, 356, 169, 76, 16]
    gage_mean_cfs: 321.53
    site_mean_cfs: 29.8
  outputs:
    total_days: {printed: 6940, expected: 6940, status: exact}
    exceedance_pct:
      printed: [94.7, 83.7, 71.8, 59.1, 45.9, 38.6, 33.2, 29.2, 23.1, 19.3, 13.9, 8.9, 3.8, 1.3, 0.2, 0]
      expected: [94.74063, 83.73199, 71.82997, 59.10663, 45.92219, 38.57349, 33.22767, 29.16427, 23.09798, 19.32277,
        13.87608, 8.89049, 3.760807, 1.325648, 0.2305476, 0.0]
      status: exact
    dimensionless_flow:
      printed: [0.031, 0.093, 0.156, 0.218, 0.311, 0.467, 0.622, 0.778, 0.933, 1.244, 1.555, 2.177, 3.11, 4.665,
        6.22, 15.55]
      expected: [0.0311013, 0.09330389, 0.1555065, 0.2177091, 0.311013, 0.4665195, 0.6220259, 0.7775324, 0.9330389,
        1.244052, 1.555065, 2.177091, 3.11013, 4.665195, 6.220259, 15.55065]
      status: exact
    site_flow_cfs:
      printed: [0.03, 2.78, 4.63, 6.48, 9.27, 13.9, 18.54, 23.17, 27.8, 37.07, 46.34, 64.88, 92.68, 139.36, 185.36,
        463.41]
      expected: [0.9268186, 2.780456, 4.634093, 6.487731, 9.268186, 13.90228, 18.53637, 23.17047, 27.80456, 37.07275,
        46.34093, 64.87731, 92.68186, 139.0228, 185.3637, 463.4093]
      status: erratum
      why: 0.03 should be 0.93, and 139.36 should be 139.02.
  tolerance: {rel: 0.001, abs: 0}
  note: Two inputs are repaired. The first count reads 354 in Table A3-2 but 365 in Table A3-3, and only 365 gives
    6,940 days and 94.7%. The ninth bound reads 360, but its other columns require 300. 6,940 days is 19 years,
    not the 1969-1979 stated.

- id: a4-precipitation-adjustment
  title: Spot flow adjusted to a normal year or month
  origin: constructed
  tier: reference
  inputs: {measured_cfs: 4.2, year_precipitation_in: 36, normal_year_in: 45, month_precipitation_in: 2.4, normal_month_in: 2.0}
  outputs:
    snow_fed_cfs: {expected: 5.25, status: derived}
    rain_fed_cfs: {expected: 3.5, status: derived}
  tolerance: {rel: 0.001, abs: 0}

- id: a5-capital-and-property-tax
  title: Capital cost with construction interest; added property tax
  origin: constructed
  tier: core
  inputs: {direct_usd: 100000, contingency: 0.15, engineering_usd: 5000, construction_rate: 0.18, construction_yr: 1,
    assessment_usd: 80000, old_property_tax_usd: 1200}
  outputs:
    contingency_usd: {expected: 15000.0, status: derived}
    financing_usd: {expected: 10800.0, status: derived}
    capital_usd: {expected: 130800.0, status: derived}
    new_property_tax_usd: {expected: 2700.0, status: derived}
    added_property_tax_usd: {expected: 1500.0, status: derived}
  tolerance: {rel: 1.0e-06, abs: 0}

- id: a5-revenue
  title: Revenue from a regional retail rate
  origin: printed
  where: Appendix A-5.2
  tier: core
  inputs: {capacity_kw: 100, plant_factor: 0.5, retail_mills_per_kwh: 74.25, sale_share_of_retail: 0.65}
  outputs:
    energy_kwh: {printed: 438000, expected: 438000.0, status: exact}
    revenue_usd: {printed: 21138.96, expected: 21138.97, status: rounded}
  tolerance: {rel: 1.0e-05, abs: 0}

- id: a5-loan
  title: Five-year loan schedule
  origin: printed
  where: Appendix A-5.5
  tier: core
  inputs: {principal_usd: 10000, rate: 0.18, term_yr: 5}
  outputs:
    annuity_factor: {printed: 3.1272, expected: 3.127171, status: exact}
    payment_usd: {printed: 3197.75, expected: 3197.778, status: rounded}
    interest_usd:
      printed: [1800.0, 1548.41, 1251.52, 901.2, 487.62]
      expected: [1800.0, 1548.4, 1251.512, 901.1837, 487.7967]
      status: rounded
    principal_usd:
      printed: [1397.75, 1649.34, 1946.23, 2296.55, 2710.13]
      expected: [1397.778, 1649.379, 1946.267, 2296.595, 2709.982]
      status: rounded
    balance_usd:
      printed: [8602.25, 6952.91, 5006.68, 2710.13, 0]
      expected: [8602.222, 6952.843, 5006.576, 2709.982, 0.0]
      status: rounded
  tolerance: {rel: 0, abs: 0.01}
  note: The source uses a four-place factor and trims the last interest figure to close the balance.

- id: a5-bc-payback-sensitivity
  title: Benefit-cost ratio, paybacks and a capital overrun
  origin: printed
  where: Appendices A-5.8 to A-5.10
  tier: core
  inputs:
    capital_usd: 1000
    cash_flow_usd: [200, 300, 350, 400, 450]
    discount_rate: 0.16
    uniform_cash_flow_usd: 300
  outputs:
    present_values_usd:
      printed: [172, 223, 224, 221, null]
      expected: [172.4138, 222.9489, 224.2302, 220.9164, 214.2509]
      status: exact
    present_value_usd: {printed: 1054, expected: 1054.76, status: rounded}
    bc: {printed: 1.05, expected: 1.05476, status: exact}
    simple_payback_yr: {printed: 3.4, expected: 3.375, status: exact}
    discounted_payback_yr: {printed: 4.7, expected: 4.744411, status: exact}
    uniform_payback_yr: {printed: 3.3, expected: 3.333333, status: exact}
    bc_capital_plus_10pct: {printed: 0.96, expected: 0.9588729, status: exact}
    irr: {expected: 0.1803806, status: derived}
  tolerance: {rel: 0.0001, abs: 0}

- id: a5-after-tax-cash-flow
  title: After-tax cash flow with a loan and carried-forward credits
  origin: constructed
  tier: core
  inputs: {capital_usd: 100000, depreciable_usd: 80000, salvage_usd: 8000, life_yr: 12, debt_share: 0.8, loan_rate: 0.12,
    loan_yr: 8, revenue_usd: 26000, operating_usd: 2500, tax_rate: 0.33, credit_rate: 0.21, discount_rate: 0.12}
  outputs:
    net_profit_usd:
      expected: [7900.0, 8680.507, 9554.675, 10533.74, 11630.3, 12858.44, 14233.96, 15774.55, 17500.0, 17500.0,
        17500.0, 17500.0]
      status: derived
    tax_usd:
      expected: [0.0, 0.0, 0.0, 0.0, 0.0, 3382.031, 4697.208, 5205.601, 5775.0, 5775.0, 5775.0, 5775.0]
      status: derived
    cash_flow_usd:
      expected: [7395.773, 7395.773, 7395.773, 7395.773, 7395.773, 4013.741, 2698.565, 2190.172, 17725.0, 17725.0,
        17725.0, 17725.0]
      status: derived
    present_value_usd: {expected: 52542.73, status: derived}
    bc_handbook: {expected: 0.5254273, status: derived}
    bc_equity: {expected: 2.627136, status: derived}
  tolerance: {rel: 1.0e-05, abs: 0.01}
  note: Credits apply to the depreciable cost and offset only this project's tax; no carry-back; salvage is not
    counted as a receipt. The two ratios fall on opposite sides of 1 because the handbook ratio charges the borrowed
    capital twice.

- id: own-use-and-sale
  title: Splitting one day of output between own use and sale
  origin: constructed
  tier: core
  inputs:
    step_h: 6
    generation_kw: [15, 15, 15, 15]
    load_kw: [6, 21, 12, 18]
    retail_usd_per_kwh: 0.08
    sale_usd_per_kwh: 0.052
  outputs:
    own_use_kwh: {expected: 288, status: derived}
    sold_kwh: {expected: 72, status: derived}
    bought_kwh: {expected: 54, status: derived}
    value_usd: {expected: 26.784, status: derived}
  tolerance: {rel: 1.0e-06, abs: 0}

- id: a5-alternative-sources
  title: Hydro against oil and utility supply after escalation
  origin: printed
  where: Appendix A-5.11
  tier: reference
  inputs: {capacity_kw: 30, energy_kwh: 111000, capital_usd_per_kw: 1500, om_share: 0.01, oil_usd_per_mmbtu: 5.29,
    utility_usd_per_kwh: 0.03, escalation: 0.1, years: 15}
  outputs:
    oil_usd_per_kwh: {printed: 0.018, expected: 0.01805461, status: exact}
    final_oil_usd_per_mmbtu: {printed: 22.1, expected: 22.09764, status: exact}
    final_oil_usd_per_kwh: {printed: 0.075, expected: 0.07541858, status: exact}
    final_utility_usd_per_kwh: {printed: 0.125, expected: 0.1253174, status: exact}
    hydro_capital_usd_per_yr: {printed: 3000, expected: 3000.0, status: exact}
    hydro_om_usd: {printed: 450, expected: 450.0, status: exact}
    final_hydro_om_usd: {printed: 1880, expected: 1879.762, status: exact}
    final_hydro_om_usd_per_kwh: {printed: 0.017, expected: 0.01693479, status: exact}
    final_hydro_usd_per_kwh: {printed: 0.04, expected: 0.04396182, status: exact}
  tolerance: {rel: 0.001, abs: 0}
  note: The source says 1,500 dollars per megawatt; its results need per kilowatt. It assumes a lossless oil engine
    and interest-free capital.

- id: a6-machine-relations
  title: Synchronous speed, slip, torque, efficiency and power factor
  origin: printed
  where: Appendices A-6.2 and A-6.7
  tier: reference
  inputs:
    frequency_hz: 60
    poles: [2, 4, 6, 8, 10, 12, 14, 16]
    torque: {hp: 100, rpm: 1800}
    generator: {poles: 6, rpm: 1280}
    motor: {poles: 4, rpm: 1755}
    efficiency: {output_kw: 100, input_hp: 149}
    nameplate: {kw: 12, kva: 15}
  outputs:
    synchronous_rpm:
      printed: [3600, 1800, 1200, 900, 720, 600, 514, 450]
      expected: [3600.0, 1800.0, 1200.0, 900.0, 720.0, 600.0, 514.2857, 450.0]
      status: exact
    torque_ft_lb: {printed: 291.5, expected: 291.6667, status: rounded}
    generator_slip_pct: {printed: -6.7, expected: -6.666667, status: exact}
    motor_slip_pct: {printed: 2.5, expected: 2.5, status: exact}
    motor_as_generator_rpm: {printed: 1845, expected: 1845.0, status: exact}
    efficiency_pct: {printed: 90, expected: 89.96527, status: exact}
    power_factor: {printed: 0.8, expected: 0.8, status: exact}
  tolerance: {rel: 0.001, abs: 0}

- id: a7-atmosphere-and-vapor
  title: Barometric and vapor heads
  origin: printed
  where: Tables A7-1 and A7-2
  tier: core
  inputs:
    altitude_ft: [0, 1000, 2500, 5000, 7500, 10000]
    water_f: [40, 50, 60, 70, 80]
  outputs:
    barometric_head_ft:
      printed: [33.959, 32.75, 31.0, 28.25, 25.71, 23.35]
      expected: [33.959, 32.74966, 31.00125, 28.25564, 25.71034, 23.35396]
      status: rounded
    vapor_head_ft:
      printed: [0.28, 0.41, 0.59, 0.84, null]
      expected: [0.2805065, 0.4101853, 0.5901006, 0.8360423, 1.167608]
      status: exact
  tolerance: {rel: 0.001, abs: 0.01}

- id: a7-francis-setting
  title: Specific speed and setting of a Francis turbine
  origin: printed
  where: Appendix A-7.2
  tier: core
  inputs: {speed_rpm: 780, power_hp: 54.0, net_head_ft: 60, flow_cfs: 9.9, turbine_efficiency: 0.8, barometric_head_ft: 28.25,
    vapor_head_ft: 0.41, margin_ft: 3}
  outputs:
    power_from_flow_hp: {printed: 54.0, expected: 53.93871, status: rounded}
    specific_speed: {printed: 34.3, expected: 34.32436, status: exact}
    sigma: {printed: 0.08, expected: 0.07627845, status: exact}
    setting_ft: {printed: 20, expected: 20.26329, status: exact}
    sigma_exponent_1_6: {printed: 0.08, expected: 0.06621826, status: erratum, why: '34.3^1.6 / 4325 is 0.066. The
        exponent is at fault, not the result: 1.64 gives 0.076, which rounds to the printed figure.'}
    setting_exponent_1_6_ft: {expected: 20.8669, status: derived}
  tolerance: {rel: 0.001, abs: 0}
  note: sigma and setting_ft use the exponent 1.64. The site is at 5,000 ft with water at 50 F.

- id: b1-float-gauging
  title: Low flow by floats, and the share left in the stream
  origin: printed
  where: Appendix B-1 event 7
  tier: core
  inputs:
    sections:
    - width_in: 45.375
      mark_in: 31.75
      depths_in: [36, 33.125]
    - width_in: 57
      mark_in: 27.75
      depths_in: [30.875, 30.375, 30.75]
    reach_ft: 37
    drift_s: [5.4, 5.2, 5.3, 5.3, 5.2, 5.5]
    correction: 0.6
    instream_share: 0.5
  outputs:
    segment_width_in:
      printed: [15.12, 14.25]
      expected: [15.125, 14.25]
      status: exact
    section_area_ft2:
      printed: [0.59, 0.87]
      expected: [0.5908203, 0.8658854]
      status: exact
    mean_area_ft2: {printed: 0.73, expected: 0.7283529, status: exact}
    mean_drift_s: {printed: 5.32, expected: 5.316667, status: exact}
    velocity_fps: {printed: 4.2, expected: 4.175549, status: exact}
    low_flow_cfs: {printed: 3.1, expected: 3.041273, status: rounded, why: The source multiplies the rounded 0.73
        and 4.2.}
    design_flow_cfs: {printed: 1.5, expected: 1.520636, status: exact}
  tolerance: {rel: 0.001, abs: 0}
  note: The third drift time is missing from the list in our copy and is taken from the printed sum.

- id: b1-required-head
  title: Head needed to carry a load
  origin: printed
  where: Appendix B-1 events 8 and 21
  tier: core
  inputs: {load_kw: 14, flow_cfs: 1.5, efficiency: 0.6, max_gross_head_ft: 200}
  outputs:
    gross_head_ft: {printed: 183.7, expected: 183.7111, status: exact}
    drive_rating_kw: {printed: 25.4, expected: 25.4022, status: exact}
  tolerance: {rel: 0.001, abs: 0}

- id: b1-quoted-efficiency
  title: Efficiency implied by a supplier quotation
  origin: printed
  where: Appendix B-1 event 16
  tier: reference
  inputs: {output_kw: 14.25, net_head_ft: 175, flow_cfs: 1.5}
  outputs:
    efficiency_pct: {printed: 72, expected: 64.11143, status: unexplained, why: 'The flow on the form is illegible,
        so the design flow is used. 72% would fit 16 kW (the 20 kVA machine at 0.8) or 1.34 cfs.'}
  tolerance: {rel: 0.001, abs: 0}

- id: b1-preliminary-cost
  title: Preliminary cost from an equipment quotation
  origin: printed
  where: Appendix B-1 event 19
  tier: core
  inputs: {equipment_usd: 8500, equipment_multiplier: 2, indirect: 0.1, contingency: 0.25, capacity_kw: 14}
  outputs:
    direct_usd: {printed: 17000, expected: 17000, status: exact}
    indirect_usd: {printed: 1700, expected: 1700.0, status: exact}
    contingency_usd: {printed: 4675, expected: 4675.0, status: exact}
    total_usd: {expected: 23375.0, status: derived}
    budget_usd: {printed: 24000, expected: 24000, status: exact}
    budget_usd_per_kw: {printed: 1700, expected: 1714.286, status: rounded}
  tolerance: {rel: 1.0e-05, abs: 0}
  note: In the printed sum the contingency reads 9,675; the line above it has the correct 4,675.

- id: b1-diesel-payback
  title: Payback against diesel fuel
  origin: printed
  where: Appendix B-1 event 20
  tier: core
  inputs: {energy_kwh: 22000, kwh_per_gal: 13.6, usd_per_gal: 1.22, capital_usd: 24000}
  outputs:
    fuel_gal: {printed: 1617, expected: 1617.647, status: rounded}
    fuel_usd: {printed: 1972, expected: 1973.529, status: rounded}
    payback_yr: {printed: 12.17, expected: 12.16095, status: rounded}
  tolerance: {rel: 0.001, abs: 0}
  note: The payback is printed as 12 years 2 months.

- id: b1-canal-and-forebay
  title: Canal, forebay and settling basin
  origin: printed
  where: Appendix B-1 event 22
  tier: reference
  inputs: {flow_cfs: 1.5, canal_velocity_fps: 2, canal_depth_in: 5}
  outputs:
    canal_area_ft2: {printed: 0.75, expected: 0.75, status: exact}
    canal_width_ft: {printed: 1.8, expected: 1.8, status: exact}
    forebay_area_ft2: {printed: 6, expected: 6.0, status: exact}
    forebay_side_ft: {printed: 2.45, expected: 2.44949, status: exact}
    settling_area_ft2: {printed: 3.0, expected: 3.0, status: exact}
  tolerance: {rel: 0.001, abs: 0}

- id: b1-trashrack
  title: Trashrack at 60 degrees
  origin: printed
  where: Appendix B-1 event 22
  tier: reference
  inputs:
    flow_cfs: 1.5
    velocity_fps: [0.5]
    water_depth_ft: 5
    angle_deg: 60
    bar_in: 0.25
    gap_in: 0.5
  outputs:
    open_area_ft2:
      printed: [3]
      expected: [3.0]
      status: exact
    wetted_length_ft: {printed: 5.77, expected: 5.773503, status: exact}
    clear_width_ft:
      printed: [0.52]
      expected: [0.5196152]
      status: exact
    rack_width_ft:
      printed: [0.78]
      expected: [0.7794229]
      status: exact
  tolerance: {rel: 0.001, abs: 0}

- id: b1-intake-quantities
  title: Earthwork and concrete of the intake (alternative 2)
  origin: printed
  where: Appendix B-1 event 22
  tier: reference
  inputs:
    earth_prisms_ft:
    - [12, 3, 3]
    - [45, 6.5, 5]
    concrete_prisms_ft:
    - [8.67, 3.33, 0.67]
    - [9.33, 0.67, 8.5]
    - [14, 0.67, 8.5]
    - [6, 2.67, 0.67]
    concrete_usd_per_yd3: 75
    lump_sums_usd: [200, 225, 350]
  outputs:
    earth_yd3: {printed: 58.2, expected: 58.16667, status: exact}
    concrete_parts_yd3:
      printed: [0.72, 1.97, 2.95, 0.4]
      expected: [0.716431, 1.967939, 2.952963, 0.3975333]
      status: exact
    concrete_yd3: {printed: 6.04, expected: 6.034866, status: rounded}
    concrete_ordered_yd3: {printed: 7, expected: 7, status: exact}
    intake_usd: {printed: 1300, expected: 1300, status: exact}
  tolerance: {rel: 0.001, abs: 0}

- id: b1-pipe-chart
  title: Velocity and friction read from the pipe chart
  origin: printed
  where: Appendix B-1 event 22, Figure B1-10
  tier: core
  inputs:
    flow_cfs: 1.5
    diameter_in: [8, 10]
    chart_hazen_williams_c: 130
    material_hazen_williams_c: {steel: 120, plastic: 150}
  outputs:
    velocity_fps:
      printed: [4.5, 2.8]
      expected: [4.297183, 2.750197]
      status: chart
      why: The 8-inch reading is 5% high.
    loss_ft_per_100ft:
      printed: [1.0, 0.3]
      expected: [0.8778575, 0.296057]
      status: chart
      why: The 8-inch reading is 14% high.
    material_factor:
      printed: [1.16, 0.77]
      expected: [1.15979, 0.7671885]
      status: exact
  tolerance: {rel: 0.005, abs: 0}
  note: The Hazen-Williams coefficients are our inference from the printed factors.

- id: b1-penstock-pressure
  title: Static plus surge pressure for five materials (alternative 2)
  origin: printed
  where: Appendix B-1 event 22
  tier: core
  inputs:
    gross_head_ft: 194
    materials: [steel, pvc, polyethylene, asbestos_cement, frp]
    pipe_8in:
      velocity_fps: 4.5
      surge_psi_per_fps: [54, 15, 11, 41, 16]
      rating_psi: [800, 160, 160, 150, 225]
    pipe_10in:
      velocity_fps: 2.8
      surge_psi_per_fps: [52, 15, 11, 42, 15]
      rating_psi: [640, 160, 160, 150, 225]
  outputs:
    static_psi: {printed: 84, expected: 84.002, status: exact}
    design_8in_psi:
      printed: [327, 151.7, 133.5, 268.5, 156]
      expected: [327.002, 151.502, 133.502, 268.502, 156.002]
      status: erratum
      why: PVC is 84 + 15 x 4.5 = 151.5, not 151.7.
    adequate_8in:
      printed: [true, true, true, false, true]
      expected: [true, true, true, false, true]
      status: exact
    design_10in_psi:
      printed: [229.6, 126, 114.8, 201.6, 126]
      expected: [229.602, 126.002, 114.802, 201.602, 126.002]
      status: exact
    adequate_10in:
      printed: [true, true, true, false, true]
      expected: [true, true, true, false, true]
      status: exact
  tolerance: {rel: 0.001, abs: 0}
  note: The source goes on to buy 125 psi pipe for a 126 psi design pressure, relying on a slow valve; by its own
    rule that pipe fails.

- id: b1-penstock-loss
  title: Friction loss and net head of the long penstock (alternative 2)
  origin: printed
  where: Appendix B-1 event 22
  tier: core
  inputs:
    gross_head_ft: 194
    length_ft: 3025
    bends_45: 3
    valves: 1
    required_net_head_ft: 175
    options: [8in_steel, 8in_plastic, 10in_steel, 10in_plastic]
    material_factor: [1.16, 0.77, 1.16, 0.77]
    loss_ft_per_100ft: [1.0, 1.0, 0.3, 0.3]
  outputs:
    equivalent_length_ft: {printed: 3185, expected: 3185, status: exact}
    head_loss_ft:
      printed: [37, 24.5, 11.1, 7.4]
      expected: [36.946, 24.5245, 11.0838, 7.35735]
      status: exact
    net_head_ft:
      printed: [157, 169.5, 182.9, 186.6]
      expected: [157.054, 169.4755, 182.9162, 186.6427]
      status: exact
    adequate:
      printed: [false, false, true, true]
      expected: [false, false, true, true]
      status: exact
  tolerance: {rel: 0.001, abs: 0}

- id: b1-penstock-cost
  title: Cost of the long penstock (alternative 2)
  origin: printed
  where: Appendix B-1 event 22
  tier: reference
  inputs: {length_ft: 3025, pipe_usd_per_ft: 3.95, sales_tax: 0.03, labor_usd_per_ft: 0.25, trench_width_ft: 1,
    trench_depth_ft: 1.5, earth_usd_per_yd3: 1.25}
  outputs:
    material_usd: {printed: 12307, expected: 12307.21, status: exact}
    labor_usd: {printed: 756, expected: 756.25, status: exact}
    trench_yd3: {printed: 168, expected: 168.0556, status: exact}
    total_usd: {printed: 13273, expected: 13273.53, status: rounded}
  tolerance: {rel: 0.001, abs: 0}

- id: b1-powerhouse-and-wiring
  title: Powerhouse cost, equipment pad and single-phase current
  origin: printed
  where: Appendix B-1 event 22
  tier: reference
  inputs:
    floor_ft: [16, 12]
    building_usd_per_ft2: 12
    pad_ft: [5, 9, 0.5]
    concrete_lb_per_ft3: 110
    power_kw: 14
    volts: 240
    power_factor: 1.0
  outputs:
    building_usd: {printed: 2300, expected: 2304, status: rounded}
    pad_lb: {printed: 2475, expected: 2475.0, status: exact}
    current_a: {printed: 58.3, expected: 58.33333, status: exact}
    ampacity_a: {printed: 73, expected: 72.91667, status: exact}
  tolerance: {rel: 0.001, abs: 0}

- id: b1-detailed-cost
  title: Detailed estimate
  origin: printed
  where: Appendix B-1 event 25, Figure B1-16
  tier: core
  inputs:
    items_usd: {intake: 1408.09, penstock: 13745.92, powerhouse: 2517.2, tailrace: 409, bid_items: 10075}
    indirect: 0.1
    contingency: 0.15
  outputs:
    direct_usd: {printed: 28155.21, expected: 28155.21, status: exact}
    indirect_usd: {printed: 2815, expected: 2815.521, status: rounded}
    contingency_usd: {printed: 4645, expected: 4645.61, status: rounded}
    total_usd: {printed: 35615.21, expected: 35616.34, status: rounded}
  tolerance: {rel: 1.0e-05, abs: 0}
  note: The source drops the cents from both markups. The intake subtotal also appears as 1,468.09 in our copy;
    only 1,408.09 adds up.

- id: b2-weir-and-correlation
  title: Weir gaugings and their ratio to a gage, August
  origin: printed
  where: Appendix B-2 event 7, Table B2-2
  tier: core
  inputs:
    width_in: 78
    depth_in: [10.625, 10.875, 11, 9.75, 11.875, 15.5, 14.875, 15.375, 15.125]
    gage_cfs: [1000, 1100, 1000, 940, 1200, 1600, 1770, 1651, 1700]
  outputs:
    cfs_per_in:
      printed: [0.232, 0.2403, 0.2444, 0.204, 0.2742, 0.4089, 0.3844, 0.4639, 0.3941]
      expected: [0.2320429, 0.2402806, 0.2444352, 0.2039772, 0.2741733, 0.4088579, 0.3843795, 0.403922, 0.3941104]
      status: erratum
      why: The eighth should be 0.4039, as its flow of 31.5 shows.
    site_cfs:
      printed: [18.1, 18.2, 19.1, 15.9, 21.4, 31.9, 30, 31.5, 30.7]
      expected: [18.09934, 18.74189, 19.06595, 15.91023, 21.38552, 31.89091, 29.9816, 31.50591, 30.74061]
      status: erratum
      why: The second should be 18.7, as in the text.
    ratio:
      printed: [0.018, 0.017, 0.019, 0.017, 0.018, 0.02, 0.017, 0.019, 0.018]
      expected: [0.01809934, 0.01703808, 0.01906595, 0.01692577, 0.01782127, 0.01993182, 0.01693876, 0.01908293,
        0.01808271]
      status: exact
    lowest_ratio: {printed: 0.017, expected: 0.01692577, status: exact}
    mean_ratio: {expected: 0.01810963, status: derived}
  tolerance: {rel: 0.001, abs: 0}
  note: The table is hand-written. The third, fifth and eighth depths are damaged in our copy and are recovered
    from their factors or flows.

- id: b2-duration-table
  title: Exceedance flows from a USGS class table (lower bounds), Merrimack River gage 01092000
  origin: printed
  where: Appendix B-2, Table B2-1
  tier: core
  inputs:
    lower_bound_cfs: [98, 120, 150, 180, 220, 280, 340, 420, 510, 630, 770, 950, 1200, 1400, 1800, 2200, 2700, 3300,
      4000, 5000, 6100, 7500, 9200, 11000, 14000, 17000, 21000, 26000, 32000, 39000, 48000, 89000]
    days: [2, 2, 1, 3, 15, 40, 57, 59, 87, 173, 378, 800, 859, 1603, 1334, 1308, 1362, 1334, 1313, 1074, 927, 813,
      600, 740, 442, 360, 218, 109, 43, 11, 2, 2]
    exceedance_pct: [95, 90, 75, 70, 50, 25, 10]
  outputs:
    days_at_or_above:
      printed: [16071, 16069, 16067, 16066, 16063, 16048, 16008, 15951, 15892, 15805, 15632, 15254, 14454, 13595,
        11992, 10658, 9350, 7988, 6654, 5341, 4267, 3340, 2527, 1927, 1187, 745, 385, 167, 58, 15, 4, 2]
      expected: [16071, 16069, 16067, 16066, 16063, 16048, 16008, 15951, 15892, 15805, 15632, 15254, 14454, 13595,
        11992, 10658, 9350, 7988, 6654, 5341, 4267, 3340, 2527, 1927, 1187, 745, 385, 167, 58, 15, 4, 2]
      status: exact
    flow_cfs:
      expected: [943.5952, 1196.906, 1784.716, 2022.579, 3279.075, 6476.429, 12296.89]
      status: derived
    flow_two_figures_cfs:
      printed: [940, 1200, 1800, 2000, 3300, 6500, 12000]
      expected: [940, 1200, 1800, 2000, 3300, 6500, 12000]
      status: exact
  tolerance: {rel: 0.001, abs: 0}
  note: The table is scrambled in our copy and was rebuilt from its cumulative column; empty classes (0, 59,000
    and 73,000 cfs) are left out.

- id: b2-site-duration
  title: Site duration curve from the gage curve
  origin: printed
  where: Appendix B-2 event 7
  tier: core
  inputs:
    exceedance_pct: [95, 90, 75, 70, 50, 25, 10]
    gage_cfs: [940, 1200, 1800, 2000, 3300, 6500, 12000]
    ratio: 0.017
  outputs:
    site_cfs:
      printed: [16, 20.4, 30.6, 34, 56.1, 110.5, 204]
      expected: [15.98, 20.4, 30.6, 34.0, 56.1, 110.5, 204.0]
      status: exact
  tolerance: {rel: 0.001, abs: 0}

- id: b2-capacity-and-energy
  title: Capacity at 25% exceedance and energy from a plant factor
  origin: printed
  where: Appendix B-2 events 9 and 9a
  tier: core
  inputs: {flow_cfs: 110.5, gross_head_ft: 12.5, efficiency: 0.6, plant_factor: 0.5}
  outputs:
    capacity_kw: {printed: 70.2, expected: 70.17358, status: exact}
    energy_kwh: {printed: 306700, expected: 307360.3, status: erratum, why: 'The printed factors 70.2 x 8,760 x
        0.5 give 307,476 (307,360 with capacity unrounded; 306,600 with 70 kW).'}
  tolerance: {rel: 0.001, abs: 0}

- id: b2-supplier-energy
  title: Energy and revenue at the supplier's plant factor
  origin: printed
  where: Appendix B-2 event 19, Table B2-3
  tier: core
  inputs: {capacity_kw: 70, plant_factor: 0.52, sale_usd_per_kwh: 0.055}
  outputs:
    energy_kwh: {printed: 318900, expected: 318864.0, status: rounded}
    revenue_usd: {printed: 17539, expected: 17537.52, status: rounded}
  tolerance: {rel: 0.001, abs: 0}
  note: Event 19 gives 319,900 kWh (near 70.2 kW at 52%), Table B2-3 uses 318,900 (70 kW at 52%). The supplier's
    11.5 ft net head and 70% efficiency would give 75.3 kW; the figure behind the 52% is missing from our copy.

- id: b2-preliminary-cost
  title: Preliminary cost at an existing dam
  origin: printed
  where: Appendix B-2 event 19
  tier: core
  inputs:
    items_usd: {turbine_generator: 26000, building: 12000, dam_repair: 5500}
    indirect: 0.1
    contingency: 0.25
    capacity_kw: 70
  outputs:
    direct_usd: {printed: 43500, expected: 43500, status: exact}
    indirect_usd: {printed: 4350, expected: 4350.0, status: exact}
    contingency_usd: {printed: 11960, expected: 11962.5, status: rounded}
    total_usd: {printed: 59810, expected: 59812.5, status: rounded}
    budget_usd: {printed: 60000, expected: 60000, status: exact}
    budget_usd_per_kw: {printed: 856, expected: 857.1429, status: rounded}
  tolerance: {rel: 1.0e-05, abs: 0}

- id: b2-annual-screen
  title: Yearly cost against revenue, preliminary estimate
  origin: printed
  where: Table B2-3
  tier: core
  inputs: {capital_usd: 60000, depreciable_usd: 43500, salvage_usd: 10000, life_yr: 30, debt_share: 0.8, loan_rate: 0.14,
    loan_yr: 10, om_share: 0.01, taxes_insurance_usd: 800, revenue_usd: 17539}
  outputs:
    loan_usd: {printed: 48000, expected: 48000.0, status: exact}
    payment_usd: {printed: 9202, expected: 9202.25, status: exact}
    operating_usd: {printed: 1400, expected: 1400.0, status: exact}
    depreciation_usd: {printed: 1120, expected: 1116.667, status: rounded}
    screening_cost_usd: {printed: 11722, expected: 11718.92, status: rounded}
    passes: {printed: true, expected: true, status: exact}
  tolerance: {rel: 0.0001, abs: 0}
