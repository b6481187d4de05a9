"""The Journal's tables, through the console and the API."""

TABLE = "Member State\tNRV 1.1 (× E-09)\tNRV 2 (× E-09)\nQN\t17,2\t0\nQO\t18,5\tn.a.\n"


async def test_the_commission_sees_the_grid_before_a_set_is_entered(site, visit, tmp_path):
    await site.load_example()
    (path := tmp_path / "journal.tsv").write_text(TABLE)
    commission, head = await visit("commission"), await site.size()
    await commission.open("/steps/targets/load")
    await commission.fill(
        {"Name of the set": "third", "Base years": "2016-2021", "First assessment year": "2025"}
    )
    await commission.page.set_input_files("input[type=file]", path)
    await commission.follow("Enter the set")
    await commission.sees("QN unit 2 is zero", "tick “Confirm unusual values”", "journal.tsv (")
    await commission.page.get_by_label("Confirm unusual values").check()
    await commission.follow("Enter the set")
    await commission.sees("Values: 3. Gaps: 45.", "on record: 48", "was 36.31")
    assert await site.size() == head
    await commission.follow("Confirm")
    assert "third" in [each["name"] for each in await site.get("/targets")]


async def test_the_api_takes_the_details_in_the_query(office):
    path = "/targets/load?set_name=third&base_years=2014-2019&applies_from=2022"
    refused = await office.call("commission", "POST", path, content=TABLE.encode())
    assert refused.status_code == 422
    assert "formats.target_is_zero" in refused.text
    await office.call("commission", "POST", f"{path}&confirm_unusual=true", content=TABLE.encode())
    (entered,) = await office.get("/targets")
    assert (entered["name"], entered["base_to"], entered["values"]) == ("third", 2019, 3)
