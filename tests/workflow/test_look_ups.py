"""A study that looks everything up, through the real command."""

import pytest
from loopback import Loopback
from runs import river, services, succeeded, table, tables, write_study

pytestmark = pytest.mark.slow
GAGE = "05331000"
INVENTORY = """NID ID,Dam Name,River,Owner Names,Latitude,Longitude,Dam Height (Ft),Drainage Area (Sq Miles)
IA00001,Alder,Cedar,City of Alder,42.1,-92.0,40,1100
IA00002,Birch,Cedar,,42.2,-92.0,40,
IA00003,Cherry,Cedar,,42.3,-92.0,40,90
IA00004,Dogwood,Cedar,,42.4,-92.0,40,800
IA00005,Elm,Cedar,,42.5,-92.0,40,700
"""
HILARRI = """hilarriid,nidid,dam_name,latitude,longitude,pt_name,statusflag,pipestatus,rem_year
1,IA00001,Alder,42.1,-92.0,Alder,Power plant is retired.,NA,-9999
2,IA00004,Dogwood,42.4,-92.0,Dogwood,Power plant is included in the EHA.,NA,-9999
3,NA,Mill,43.0,-93.0,Mill Hydro,In development pipeline,Issued License,-9999
"""


def test_look_ups_reach_the_results_and_follow_the_lock(headrace, tmp_path):
    (tmp_path / "dams.csv").write_text(INVENTORY)
    out = tmp_path / "out"

    def run(command, *options):
        server.log.clear()
        succeeded(headrace(command, "study.yaml", "--out", out, "--cores", 1, *options, cwd=tmp_path))
        return table(out, "screening").set_index("site_id"), table(out, "problems")

    with Loopback() as server:
        server.add_gage(GAGE, river(1), latitude=42.0, longitude=-92.0, drainage_area_sqmi=1200)
        network = server.network
        network.hilarri, network.poisoned = HILARRI, {"IA00002"}
        for comid, area_sqmi in enumerate((1200, 1100, 1000, 900), 10):
            network.add_reach(comid, area_sqmi, climate=(900, 9, 300))
            network.add_dam(f"IA0000{comid - 10}", comid)
        network.add_gage(GAGE, 10)
        network.add_reach(20, 500, 2, line=[(-93.0, 43.005), (-93.0, 42.995)], climate=(800, 8, 350))
        write_study(
            tmp_path,
            inventory={"file": "dams.csv", "state": "IA"},
            gages=[GAGE],
            sites=[{"id": "mill", "state": "IA", "latitude": 43.0, "longitude": -93.0, "head_ft": 30}],
            look_up=["plants", "network", "climate"],
            services=services(server) | {"retries": 1},
        )
        screening, problems = run("run")
        assert screening.kept.tolist() == [True, False, True, False, True]
        assert screening.drainage_area_sqmi["IA00003"] == pytest.approx(900)
        statuses = table(out, "ranking").set_index("site_id").development_status.to_dict()
        assert statuses == {"IA00001": "retired", "IA00003": "none", "IA00005": "none", "mill": "proposed"}
        sites = table(out, "sites").set_index("site_id")
        assert (sites.dam_owner["IA00001"], sites.comid["mill"]) == ("City of Alder", 20)
        assert "IA00002" in problems.message[problems.id == "look_up"].item()
        assert (sites.precip_mm["IA00001"], sites.precip_mm["mill"]) == (900, 800)
        assert "same-river" in sites.flow_source["IA00001"] and "same-river" not in sites.flow_source["mill"]

        before = tables(out)
        run("run", "--offline", "--", "--forceall")
        assert tables(out) == before and not server.log

        network.poisoned = set()
        screening, problems = run("run")
        assert [call.params["provider_id"] for call in server.requests("/dams/")] == ["IA00002"]
        assert screening.kept["IA00002"] and "look_up" not in set(problems.id)

        network.add_reach(12, 1500, climate=(900, 9, 300))
        screening, _ = run("refresh")
        assert screening.drainage_area_sqmi["IA00002"] == pytest.approx(1500)
        changes = table(out, "changes").set_index("site_id")
        assert changes.energy_change_pct["IA00002"] > 10
        assert "reference data revised" in changes.cause["IA00002"]
