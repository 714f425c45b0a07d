"""One draft of each two-species model beside one of competition, and the heaviest inputs."""

import random
from dataclasses import replace
from statistics import median
from urllib.parse import quote

from benchmarks.report import report
from benchmarks.server_time import Product
from lvapp.analysis import Analysis
from lvapp.link import write_link
from lvapp.page.controls import MENU
from lvapp.switching import presets_of

_WAVES = "+".join(f"sin({k}xy+cos({k}x))tanh(y)" for k in range(2, 7))
_WAVES_3 = "+".join(f"sin({k}xy+cos({k}z))" for k in range(2, 7))
_LONG = "duration=1e12"
HEAVY = {
    "long equations": f"equations=x'={_WAVES};y'=1-({_WAVES})&{_LONG}",
    "three long equations": f"equations=x'={_WAVES_3};y'=1-{_WAVES_3};z'=x-{_WAVES_3}&{_LONG}",
    "countless equilibria": f"equations=x'=sin(300x+y);y'=tan(200y-x)&{_LONG}",
    "countless lines of them": f"equations=x'=sin(40xy);y'=y*sin(40xy)&{_LONG}",
    "a volume of them": f"equations=x'=abs(x)-x;y'=abs(y)-y;z'=abs(z)-z&{_LONG}",
    "chaos": f"equations=x'=10(y-x);y'=x(28-z)-y;z'=xy-8z/3&{_LONG}",
    "each start meets a pole": f"equations=x'=-1/x;y'=sqrt(y)-x&{_LONG}",
    "each start blows up": "model=mutualism&a=-2&b=-2&duration=1e12",
    "nested fractions": "equations="
    + quote(f"x'={'(x+y/' * 10}x{')^1.1' * 2}{')' * 8};y'={'exp(y-' * 10}x{')' * 10}"),
    "a slow cycle": "model=rosenzweig-macarthur&K=1101&duration=1e12",
    "stiff competition": "r1=1e15&r2=1e-9&a12=1.6&a21=1.2&duration=1e12",
}


def varied(scenario, rng):
    """A preset with ten starts all over its window, and values that no cache has seen."""
    window = scenario.window
    starts = tuple(
        tuple(
            round(low + (high - low) * rng.uniform(0.03, 0.97), 4)
            for low, high in (window[:2], window[2:])
        )
        for _ in range(10)
    )
    values = tuple(float(f"{value * rng.uniform(0.99, 1.01):.9g}") for value in scenario.values)
    return write_link(replace(scenario, starts=starts, values=values))


def measure():
    rng, product = random.Random(4), Product()
    cases = {
        (model.id, name): Analysis(scenario).pinned()
        for model in MENU
        if len(model.states) == 2
        for name, _, scenario in presets_of(model)
    }
    times = {case: [] for case in cases}
    for _ in range(5):
        for case, scenario in cases.items():
            times[case].append(product.draft(varied(scenario, rng)))
    worst = {}
    for case, spent in times.items():
        group = case if case[0] == "custom" else case[:1]
        worst[group] = max(worst.get(group, (0,)), (median(spent), *case))
    unit = median(times["competition", "Founder control"])
    for spent, model, name in worst.values():
        limit = 5 if model == "custom" else 3
        ratio = spent / unit
        yield report(
            f"{model}: {name}", f"{spent:.0f} ms, ×{ratio:.1f}", f"×{limit}", ratio <= limit
        )

    for name, link in HEAVY.items():
        size = 3 if "z'" in link else 2
        starts = ";".join(
            ",".join(f"{rng.uniform(0.1, 3):.3f}" for _ in range(size)) for _ in range(200)
        )
        link += f"&start={starts}&show=signs,eigenvectors"
        # Without a window, the request must frame the picture as well.
        spent = max(product.first(link + window) for window in ("", "&window=-3,3,-3,3")) / 1000
        yield report(f"200 starts, {name}", f"{spent:.2f} s", "2 s", spent <= 2)
