# The two worked projects of the Microhydropower Handbook (1983), in dollars of 1982.
# For your own site, edit the first, delete the second, and replace every price and rate.
# Your cash flow is then in cash_flow.csv and on the site's page of the report.
name: microhydro-1983
description: Two very small plants, judged on their owners' after-tax cash flow.
methods: [microhydro-1983]

sites:
  - id: b2-mill
    name: Project B-2 (existing mill dam)
    head_ft: 12.5                     # from the pool down to the water below the dam
    gage: "01092000"                  # a nearby USGS gage; also list it under `gages`, at the end
    gaugings:                         # for a fetched gage, `date: 2025-08-14` may replace gage_cfs
      - {weir_width_in: 78, weir_depth_in: 10.625, gage_cfs: 1000}
      - {weir_width_in: 78, weir_depth_in: 10.875, gage_cfs: 1100}
      - {weir_width_in: 78, weir_depth_in: 9.75, gage_cfs: 940}
      - {weir_width_in: 78, weir_depth_in: 15.5, gage_cfs: 1600}
      - {weir_width_in: 78, weir_depth_in: 14.875, gage_cfs: 1770}
    assumptions:
      microhydro-1983:
        dollar_year: 1982
        exceedance_pct: 25            # sizes the plant; or give the quoted size as capacity_kw
        equipment_usd: 26000          # the quotation for turbine and generator
        other_costs_usd: {building: 12000, dam repair: 5500}
        sale_usd_per_kwh: 0.055       # if you use some yourself, add load_kw and retail_usd_per_kwh
        other_operating_usd_per_yr: 800
        salvage_usd: 10000
        debt_share: 0.8
        loan_rate: 0.14
        loan_years: 10
        discount_rate: 0.14           # constructed, like the next two lines
        tax_rate: 0.25
        turbine: {speed_rpm: 300, altitude_ft: 300}

  - id: b1-stream
    name: Project B-1 (stream, off the grid)
    head_ft: 194
    gaugings:                         # with no gage, the lowest gauging stands for the whole year
      - drift:
          sections:
            - {width_in: 45.375, mark_in: 31.75, depths_in: [36, 33.125]}
            - {width_in: 57, mark_in: 27.75, depths_in: [30.875, 30.375, 30.75]}
          reach_ft: 37
          drift_s: [5.4, 5.2, 5.3, 5.3, 5.2, 5.5]
          correction: 0.6
    assumptions:
      microhydro-1983:
        dollar_year: 1982
        instream_share: 0.5
        size_for: load
        design_flow_cfs: 1.5
        grid: false
        # Hour by hour; constructed to have the printed peak (14 kW) and yearly use (22,000 kWh).
        load_kw: [0.8, 0.8, 0.8, 0.8, 0.8, 1, 3, 6, 3, 1.5, 1.5, 2, 3, 1.5, 1.5, 1.5, 2, 5, 14, 4, 2.5, 1.5, 1, 0.8]
        penstock: {length_ft: 3025, bends: 3, required_net_head_ft: 175}
        equipment_usd: 8500           # with no other costs, it is doubled for the works
        diesel_usd_per_gal: 1.22
        prime_rate: 0.1               # constructed

gages:
  - id: "01092000"                    # your own needs only this line: its record is fetched from USGS
    name: Merrimack River
    classes:                          # the handbook's table of days by flow, transcribed by a model
      bounds: lower
      flow_cfs: [98, 120, 150, 180, 220, 280, 340, 420, 510, 630, 770, 950, 1200, 1400, 1800, 2200, 2700, 3300,
        4000, 5000, 6100, 7500, 9200, 11000, 14000, 17000, 21000, 26000, 32000, 39000, 48000, 89000]
      days: [2, 2, 1, 3, 15, 40, 57, 59, 87, 173, 378, 800, 859, 1603, 1334, 1308, 1362, 1334,
        1313, 1074, 927, 813, 600, 740, 442, 360, 218, 109, 43, 11, 2, 2]
