"""Words that suggest what a column holds, in several languages, and helpers for names."""

import re
from collections.abc import Sequence
from unicodedata import normalize

_LOGARITHM = re.compile(
    r"(?<![A-Za-z])(?:(?:[Ll](?:og|n|g)|(?:LOG|LN)(?![A-Z]))[ _(]?(?P<base>10|2|e)?(?![a-z\d])"
    r"|(?i:(?:log|ln)(?=(?:n|od|cfu|cell|count|abund|dens|pop|biomass)[a-z]{0,7}\b)))"
)


def simple(name: str) -> str:
    """Return a name in lower case, with single spaces in place of its punctuation."""
    return re.sub(r"[\W_]+", " ", normalize("NFKC", name).casefold()).strip()


def some_of(names: Sequence[str], most: int = 8) -> str:
    """Return the first few names with commas between them, and how many more there are."""
    return ", ".join(names[:most]) + f" and {len(names) - most} more" * (len(names) > most)


def logarithm_in(name: str) -> tuple[str, str] | None:
    """Return the base and the remaining name for a name such as logCFU, or None for any other.

    The base is empty if the name does not state it.
    """
    if not (found := _LOGARITHM.search(name := normalize("NFKC", name))):
        return None
    base = "e" if found[0][:2].lower() == "ln" else found["base"] or ""
    return base, simple(name[: found.start()] + name[found.end() :])


class Words:
    """A set of words. `name in words` is true if the name holds one whole, singular or plural."""

    def __init__(self, words: str) -> None:
        self._pattern = re.compile(rf"\b(?:{'|'.join(words.split())})(?:e?s|e?n)?\b")

    def __contains__(self, name: str) -> bool:
        spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Za-z]{3})(?=\d)", " ", name)
        return bool(self._pattern.search(simple(spaced)))

    def removed(self, name: str) -> str:
        """Return the name without these words."""
        return " ".join(
            word for word in re.split(r"[\s_()\[\],]+", name) if word and word not in self
        )


TIME = Words(
    "time t day date datetime timestamp hour hr h year yr week month minute min age generation "
    "elapsed zeit tag datum jahr stunde woche temps jour heure année semaine tiempo día dia fecha "
    "año hora tempo giorno anno čas czas dzień rok idő время день год 時間 时间 日"
)
SEASON = Words("season winter spring summer autumn")
EXTREME = Words("max maximum")
SPECIES = Words("species variable organism taxon population series name type art espèce especie")
COUNT = Words("count individual value n abundance density number size population biomass")
RUNS = "experiment exp replicate rep run trial flask tube"
RUN = Words(RUNS)
GROUP = Words(f"{RUNS} treatment condition site plot group culture strain medium genotype batch")
REMARK = Words("note comment remark")
VESSEL = Words("id sample jar well flask tube vial bottle beaker dish tank pot plate microcosm")
MEAN = Words("mean average avg median")
SPARE = Words(
    "id index row no nr unnamed record sample temperature temp ph sd se sem stdev std error err ci "
    "note comment remark total sum lat lon latitude longitude"
)
"""Words in the headings of columns that are not counts: indices, settings and statistics."""
PREDATOR = Words(
    "predator pred lynx lynxes fox wolf wolves didinium shark owl consumer parasite parasitoid "
    "räuber luchs prédateur depredador lince"
)
PREY = Words("prey hare rabbit moose victim resource host beute hase proie lièvre presa liebre")
COMPARTMENTS = {
    "S": Words("susceptible"),
    "E": Words("exposed"),
    "I": Words("infected infectious infective prevalence"),
    "R": Words("recovered removed"),
}
FLOW = Words("new newly daily weekly cumulative cum total incidence")
"""Words that make a count of the infected, say, something other than those who now are."""
ALONE = Words("alone mono monoculture single pure separately separate solo isolated")
MIXED = Words("mixed mix mixture together coculture competition both")
