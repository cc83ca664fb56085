import re

from playwright.async_api import async_playwright, expect
import pytest

pytestmark = pytest.mark.timeout(240)

_NO_BACKGROUND_TRAFFIC = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]


@pytest.fixture
async def page(program, demo):
    chromium = program("chromium")
    demo.start("--quiet")
    expect.set_options(timeout=30_000)
    async with async_playwright() as playwright:
        browser = await playwright.chromium.launch(executable_path=chromium, args=_NO_BACKGROUND_TRAFFIC)
        page = await browser.new_page(viewport={"width": 1600, "height": 1000})
        asked = []
        page.on("request", lambda request: asked.append(request.url))
        await page.goto(demo.url)
        await expect(page.get_by_text("Your cylinder")).to_be_visible()
        yield page
        await browser.close()
    assert [url for url in asked if url.startswith("http") and not url.startswith(demo.url)] == []


async def test_an_emergency_ends_a_boost_and_refuses_the_next(page, demo):
    def tile(name):
        return page.locator("hui-tile-card").filter(has=page.get_by_text(name, exact=True))

    await tile("Boost").click()
    await expect(tile("Status")).to_contain_text("Boosting")
    await expect(tile("Heater relay")).to_contain_text("On")

    await page.locator("hui-button-entity-row").filter(has_text="Start an emergency").get_by_text("Press").click()
    await expect(tile("Status")).to_contain_text("Network emergency")
    await expect(tile("Heater relay")).to_contain_text("Off")

    await tile("Boost").click()
    await expect(page.get_by_text(re.compile(r"cannot boost: .* emergency")).first).to_be_visible()
    await expect(page.get_by_text("Entity not found")).to_have_count(0)


async def test_a_site_is_set_up_in_the_forms(page, demo):
    async def submit(next_title):
        await page.get_by_role("button", name="Submit").click()
        await expect(page.get_by_text(next_title)).to_be_visible()

    await page.goto(f"{demo.url}/config/integrations/integration/ripple_control")
    await page.get_by_text("Add site").click()
    await page.get_by_text("Orion (Christchurch").click()
    await submit("Your plan")
    await page.get_by_text("Day/night", exact=True).click()
    await submit("Labels on the ripple receiver")
    await page.locator("ha-selector-text input").first.fill("104-20")
    await submit("What is switched")
    await page.locator("ha-selector-text input").fill("Flat")
    await page.locator("ha-selector-entity").click()
    await page.get_by_text("Spare relay", exact=True).click()
    await submit("How the switch is wired")

    picture = page.locator("img[src$='downstream.svg']")
    await expect(picture).not_to_have_js_property("naturalWidth", 0)
    await submit("Not all required fields")
    await page.get_by_text("The only switch").click()
    await submit("What shows the receiver's state?")
    await page.get_by_text("Nothing", exact=True).click()
    await expect(page.get_by_text("it cannot see an emergency")).to_be_visible()
    demo.wait_for("switch.flat_boost", "off")


async def test_an_input_that_fails_at_once_is_named_in_the_form(page, demo):
    await page.goto(f"{demo.url}/config/integrations/integration/ripple_control")
    await page.get_by_text("Add source").first.click()
    await page.get_by_text("A sound card that listens to the mains").click()
    await page.locator("ha-selector-text input").fill(str(demo.folder / "absent"))
    await page.get_by_role("button", name="Submit").click()
    await expect(page.get_by_text("There is no named pipe")).to_be_visible()
