"""The HTML reports, in a real browser."""

import os

import pytest
from selenium import webdriver
from selenium.webdriver.common.by import By

QUIET = "--headless --disable-gpu --no-first-run --disable-background-networking --disable-sync"


@pytest.fixture(scope="module")
def browser(tool):
    options = webdriver.ChromeOptions()
    options.binary_location = tool("chromium")
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    for flag in [*QUIET.split(), "--disable-component-update", *["--no-sandbox"] * is_root]:
        options.add_argument(flag)
    with webdriver.Chrome(options, webdriver.ChromeService(tool("chromedriver"))) as driver:
        driver.set_window_size(900, 700)
        yield driver


def found(browser, selector):
    return browser.find_elements(By.CSS_SELECTOR, selector)


def shown(browser):
    return [x.text for x in found(browser, ".claim .verdict") if x.is_displayed()]


def test_the_index_filters_and_links_to_each_equation(browser, awkward):
    browser.get((awkward / "reports/index.html").as_uri())
    assert len(shown(browser)) == 4
    browser.find_element(By.ID, "only-refuted").click()
    assert shown(browser) == ["refuted"]
    found(browser, ".claim.refuted a")[0].click()
    (target,) = found(browser, ":target")
    assert "refuted as transcribed" in target.text
    assert (
        0 < browser.execute_script("return arguments[0].getBoundingClientRect().top", target) < 700
    )


def test_a_page_filters_and_shows_mathematics_within_its_width(browser, awkward):
    browser.get((awkward / "reports/html/demo.html").as_uri())
    fraction = found(browser, "mfrac, msup")[0]
    base, exponent = fraction.find_elements(By.XPATH, "*")
    assert exponent.rect["y"] < base.rect["y"]
    assert found(browser, "[mathcolor=red]")
    wider = "return arguments[0].filter(x => x.scrollWidth > x.clientWidth + 1).length"
    assert browser.execute_script(wider, found(browser, "html, dd")) == 0
    assert browser.execute_script("return document.images[0].naturalWidth") > 0
    browser.find_element(By.ID, "only-definition").click()
    assert shown(browser) == []
    browser.find_element(By.ID, "all").click()
    assert len(shown(browser)) == 4


@pytest.mark.parametrize("page", ["index.html", "html/demo.html"])
def test_text_appears_as_typed_and_nothing_is_fetched(browser, awkward, markup, page):
    browser.get((awkward / "reports" / page).as_uri())
    assert found(browser, "body")[0].text.count(markup) >= 4
    assert not found(browser, "script, link, img:not([src$='.svg'])")
    assert "://" not in (awkward / "reports" / page).read_text(encoding="utf-8")
