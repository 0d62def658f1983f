from playwright.sync_api import expect


def test_a_lesson_opens_its_setting(open_page):
    page = open_page("learn?view=gain&data=wine")
    page.get_by_role("button", name="Map every").click()
    expect(page.locator("[data-chart=map]")).to_contain_text("r = 5", timeout=30_000)
    expect(page.get_by_test_id("stSidebar").get_by_role("combobox").first).to_have_value("The paper's X_c")
