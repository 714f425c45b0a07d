"""The page's callbacks without a browser: a stand-in for Dash's renderer."""

import json
from dataclasses import dataclass

from lvapp.web.release import release_id

ROOT = f"/r/{release_id()}"
SCREEN = {"plane": [680, 590], "series": [380, 220], "look": "light"}
CANVAS = {"size": [620, 480], "look": "light"}
FIRST = {"link": "", "screen": SCREEN, "spans": {}, "region-keys": {}, "home": "https://a.example/"}


def body(dependencies, changed, held, writing=""):
    """For the callback that follows `changed` and writes `writing`. `held` has values by id."""
    (callback,) = (
        one
        for one in dependencies
        if not one["clientside_function"]
        and changed in (source["id"] for source in one["inputs"])
        and writing in one["output"]
    )

    def valued(sources):
        return [[] if s["id"][0] == "{" else s | {"value": held.get(s["id"])} for s in sources]

    names = [] if callback["no_output"] else callback["output"].strip(".").split("...")
    outputs = [dict(zip(("id", "property"), name.split("."), strict=True)) for name in names]
    return {
        "output": callback["output"],
        "outputs": outputs[0] if len(outputs) == 1 else outputs,
        "inputs": valued(callback["inputs"]),
        "state": valued(callback["state"]),
        "changedPropIds": [
            f"{changed}.{one['property']}" for one in callback["inputs"] if one["id"] == changed
        ],
    }


@dataclass
class Answer:
    status: int
    error: str
    props: dict

    def __getitem__(self, name):
        (value,) = self.props[name].values()
        return value

    def text(self, name):
        return json.dumps(self[name], ensure_ascii=False)


class Visitor:
    """Keeps what the stores hold, as a page would. `client` is Flask's, or has its methods."""

    def __init__(self, client, link=""):
        self.client, self.held = client, FIRST | {"link": link}
        self.dependencies = client.get(f"{ROOT}/_dash-dependencies").json

    def change(self, name, value=1, writing=""):
        self.held[name] = value
        call = body(self.dependencies, name, self.held, writing)
        response = self.client.post(f"{ROOT}/_dash-update-component", json=call)
        got = response.json if response.status_code != 204 else {}
        props = got.get("response", {}) | got.get("sideUpdate", {})
        self.held |= {name: new["data"] for name, new in props.items() if "data" in new}
        return Answer(response.status_code, got.get("error", ""), props)

    def show(self, link):
        return self.change("link", link)

    def enter(self, action, given="", *texts):
        return self.change("entry", {"action": action, "given": given, "texts": texts})

    def sweep(self, link, cycles=True):
        return self.change("sweep-asked", {"link": link, "canvas": CANVAS, "cycles": cycles})

    def save(self, file):
        return self.change(f"save-{file.replace('.', '-')}")

    def fit(self, until="done"):
        """Each answer, from the reading of the source that is held to the start of a stage."""
        self.held["fit-model"] = self.held["link"] or "model=competition"
        yield self.change("fit-source", self.held["fit-source"])
        yield (answer := self.change("fit-data", self.held.get("fit-data")))
        while answer.status == 200 and answer["fit-run"]["doing"]:
            if answer["fit-run"]["stage"] == until:
                break
            yield (answer := self.change("fit-step"))
        yield self.change("fit-found", self.held.get("fit-found"))
