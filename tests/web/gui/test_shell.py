from playwright.sync_api import expect


def test_the_overview_shows_a_live_image(visit, camera):
    image = visit(camera).get_by_role("img", name="Left image")
    expect(image).to_be_visible()
    expect(image).not_to_have_attribute("src", image.get_attribute("src"))
