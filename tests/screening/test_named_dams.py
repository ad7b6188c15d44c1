"""What is said of a dam that the study names and that is not assessed."""

from in_memory import tables_of

SOUND = {"id": "sound", "state": "IA", "flow": 900, "head_ft": 30}


def test_a_dam_taken_out_of_the_inventory_as_powered_is_no_error(tmp_path):
    (tmp_path / "dams.csv").write_text("site_id,name,dam_height_ft\nlisted,Alder,40\n")
    sites = [SOUND, {"id": "listed", "powered": True}, SOUND | {"id": "own", "powered": True}]
    tables = tables_of(inventory={"file": str(tmp_path / "dams.csv"), "state": "IA"}, sites=sites)
    problems = tables["problems"].query("message.str.contains('already has power')")
    assert dict(zip(problems.id, problems.severity, strict=True)) == {"listed": "info", "own": "error"}
    assert not problems.message.str.contains("powered: false")[problems.id == "listed"].any()
    assert tables["ranking"].site_id.tolist() == ["sound"]
