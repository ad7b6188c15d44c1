"""The settings in docs/upgrading.md give the figures of release 0.1."""

import re
import shutil

import pandas as pd
import pytest
import yaml
from runs import CHECKOUT, succeeded

import headrace as api

RELEASED = CHECKOUT / "tests" / "released" / "0.1"
PAGE = (CHECKOUT / "docs" / "upgrading.md").read_text(encoding="utf-8")
BLOCKS = re.findall(r"^```yaml\n(.*?)^```", PAGE, re.MULTILINE | re.DOTALL)
OLD = next(yaml.safe_load(block) for block in BLOCKS if "cost_curve" in block)["assumptions"]["present-day"]
UNCHANGED = r"^(rank|verdict|chosen|turbine|units|capacity_kw|design_|capital_|om_)|cost_usd$"
# The days are summed in other bands of flow than the release's, which the page puts within 0.1 %.
FOLLOW_ENERGY = r"^(energy_|lcoe_|break_even_|irr$)|benefit"


@pytest.mark.parametrize(
    ("flow_cfs", "head_ft", "more", "printed"),
    [
        (1000, 20, {}, [1264.01785, 11990857.2, -2248295.19, 0.0218793557, 68.614739]),
        (
            700,
            330,
            {"penstock": {"length_ft": 26400, "diameter_ft": 30}},
            [14756.3088, 64449417.0, 85545337.7, 0.0937173199, 31.9223596],
        ),
        (
            5000,
            45,
            {
                "energy_price_usd_per_mwh": 70,
                "capacity_price_usd_per_kw_yr": 40,
                "price_growth": 0.01,
                "discount_rate": 0.06,
                "life_years": 35,
                "cost_index_ratio": 1.6,
                "capital_multiplier": 1.2,
            },
            [14893.7281, 140088843.0, -9114560.97, 0.0547940725, 74.4165089],
        ),
    ],
)
def test_a_dam_gets_the_figures_that_the_release_gave(flow_cfs, head_ft, more, printed):
    row = api.assess(flow_cfs, head_ft=head_ft, assumptions=OLD | more)["ranking"].iloc[0]
    assert row[["capacity_kw", "capital_usd", "npv_usd", "irr", "break_even_usd_per_mwh"]].tolist() == (
        pytest.approx(printed, rel=1e-6)
    )


@pytest.mark.slow
def test_the_released_study_gets_its_released_results(headrace, tmp_path):
    shutil.copytree(RELEASED, tmp_path, dirs_exist_ok=True, ignore=shutil.ignore_patterns("results"))
    study = yaml.safe_load((tmp_path / "study.yaml").read_text())
    study["assumptions"]["present-day"] = OLD | study["assumptions"]["present-day"]
    (tmp_path / "study.yaml").write_text(yaml.safe_dump(study))
    succeeded(headrace("run", "study.yaml", "--offline", "--store", "store", "--out", "out", cwd=tmp_path))
    before, after = api.read_results(RELEASED / "results"), api.read_results(tmp_path / "out")
    for name in ("ranking", "increments", "costs", "cash_flow", "scenarios"):
        for pattern, tolerance in ((UNCHANGED, 1e-6), (FOLLOW_ENERGY, 1e-3)):
            figures = before[name].filter(regex=pattern)
            pd.testing.assert_frame_equal(
                after[name][figures.columns], figures, check_dtype=False, rtol=tolerance
            )
