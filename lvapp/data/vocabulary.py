"""What the names of columns suggest."""

import re

from lvapp.data.columns import simple


class Words:
    """Finds whole words in a name, in the singular or the plural."""

    def __init__(self, words: str) -> None:
        self._pattern = re.compile(rf"\b(?:{'|'.join(words.split())})(?:e?s|e?n)?\b")

    def __contains__(self, name: str) -> bool:
        spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Za-z]{3})(?=\d)", " ", name)
        return bool(self._pattern.search(simple(spaced)))

    def removed(self, name: str) -> str:
        return " ".join(
            word for word in re.split(r"[\s_()\[\],]+", name) if word and word not in self
        )


TIME = Words(
    "time t day date datetime timestamp hour hr h year yr week month minute min age generation "
    "elapsed zeit tag datum jahr stunde woche temps jour heure année semaine tiempo día dia fecha "
    "año hora tempo giorno anno время день год 時間 时间 日"
)
SPECIES = Words("species variable organism taxon population series name type art espèce especie")
COUNT = Words("count individual value n abundance density number size population biomass")
RUNS = "experiment exp replicate rep run trial flask tube"
RUN = Words(RUNS)
GROUP = Words(f"{RUNS} treatment site plot group culture")
VESSEL = Words("id sample jar well flask tube vial bottle beaker dish tank pot plate microcosm")
MEAN = Words("mean average avg median")
SPARE = Words(
    "id index row no nr unnamed record sample temperature temp ph sd se sem stdev std error err ci "
    "note comment total sum lat lon latitude longitude"
)
PREDATOR = Words(
    "predator pred lynx lynxes fox wolf wolves didinium shark owl consumer parasite parasitoid "
    "räuber luchs prédateur depredador lince"
)
PREY = Words("prey hare rabbit moose victim resource host beute hase proie lièvre presa liebre")
ALONE = Words("alone mono monoculture single pure separately separate solo isolated")
MIXED = Words("mixed mix mixture together coculture competition both")
