import re

from playwright.sync_api import expect

from tests.browser.driving import go, upload


def test_a_reload_gives_the_same_view(open_page):
    page = open_page("?data=wine&q=3")
    go(page, "PCA")
    page.get_by_text("Variables", exact=True).click()
    expect(page).to_have_url(re.compile("/pca.*data=wine.*q=3.*view=variables"))
    page.reload()
    expect(page.locator("[data-chart=circle]")).to_contain_text("flavanoids", timeout=30_000)


def test_users_text_stays_text_and_theirs_alone(open_page):
    names = ["<a href=/x>link</a>", "![i](/y) **b** www.example.com", "<img src=/z onerror=alert(1)>"]
    rows = "".join(f"{i + 0.5},{i * i % 7}.5,4.5,{names[2 * (i % 2)]}\n" for i in range(12))
    page = open_page("?data=upload")
    upload(page, "<b>*name*`.csv", f"{names[0]},b,{names[1]},kind\n{rows}")
    expect(page.locator("[data-chart=scatter] .legend")).to_contain_text(names[0])
    for name in ("PCA", "Reconstruct", "Data"):
        go(page, name)
        assert page.get_by_test_id("stMain").locator("a:not(.modebar-btn), img").count() == 0
    expect(page.get_by_test_id("stMain")).to_contain_text(names[1])
    expect(page.get_by_test_id("stMain")).to_contain_text("<b>*name*`.csv")
    expect(open_page("?data=upload").get_by_text("Bring your own data")).to_be_visible()
