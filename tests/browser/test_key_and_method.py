"""The key under the phase plot, and the fold that says how the verdict was found."""

from tests.harness.servers import wait_until

KEY = "return [...document.querySelectorAll('#plane-key [data-drawn]')].map(li => li.textContent)"
METHOD = "return document.querySelector('#method[open] #method-text').innerText"
DOTS = ["stable", "unstable", "saddle"]


def test_the_key_lists_just_what_is_drawn(page):
    for link, wanted in {
        "model=competition&start=10,10": ["nullclines", *DOTS, "start"],
        "a12=1.6&a21=1.2&line-word=isocline": ["isoclines", *DOTS, "separatrix"],
        "a12=1.6&a21=1.2&start=10,10&quiz-answer=hidden": ["nullclines", "start"],
        "model=logistic": ["rate of change", "stable", "unstable"],
        "model=ricker&r=2.3&start=9": ["the map", "cobweb", "unstable", "start", "cycle"],
        "model=van-der-pol": ["nullclines", "unstable", "limit cycle"],
    }.items():
        page.visit(link)
        wait_until(lambda wanted=wanted: page.run(KEY) == wanted, f"the key of {link}")


def test_the_method_stays_open_and_follows_the_verdict_and_hides_with_it(page):
    page.open("model=fold").find("#method summary").click()
    assert "Stability comes from the slope" in page.run(METHOD)
    slider = page.slider("r")
    page.drag(page.along(slider, 0.7), page.along(slider, 0.1), release=False)  # no equilibrium
    wait_until(lambda: "Stability" not in page.run(METHOD), "the draft")
    page.mouse("Released", page.along(slider, 0.1))
    assert "numerical search" in page.rest().run(METHOD)
    page.visit("model=competition&start=10,10&quiz-answer=hidden")
    assert page.run("return [method.hidden, method.lastChild.textContent]") == [True, ""]
