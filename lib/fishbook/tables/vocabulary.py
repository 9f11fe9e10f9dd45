"""What the words of a header say about its column.

A column is judged by what it holds wherever that can be done. But discards and days at sea are both just
numbers that rise and fall with the catch, so words decide between a stop, a warning and a note.
"""

import re
import unicodedata
from functools import lru_cache

_LONGEST_HEADER = 200


class Words:
    """A family of words. One that ends in ``*`` stands for every word that starts so."""

    def __init__(self, words: str, also: "Words | None" = None) -> None:
        self._words: list[str] = [*words.split(), *(also._words if also else ())]
        self._whole = frozenset(word for word in self._words if not word.endswith("*"))
        self._stems = tuple(word[:-1] for word in self._words if word.endswith("*"))

    def __contains__(self, word: str) -> bool:
        return word in self._whole or word.startswith(self._stems)

    def are_in(self, header: str) -> bool:
        """Say whether ``header`` has one of the words."""
        return any(word in self for word in bare_words(header))


@lru_cache(maxsize=4096)
def bare_words(header: str) -> tuple[str, ...]:
    """Return a header's words, without case, accents or figures.

    Examples
    --------
    >>> bare_words("Débarquements2 (t)"), bare_words("NumAtLen"), bare_words("C.V.")
    (('debarquements', 't'), ('num', 'at', 'len'), ('cv',))
    """
    letters = unicodedata.normalize("NFKD", header[:_LONGEST_HEADER])
    text = "".join(letter for letter in letters if not unicodedata.combining(letter))
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", re.sub(r"\b([A-Za-z])\.([A-Za-z])\b", r"\1\2", text))
    return tuple(re.findall(r"[^\W\d_]+|%", text.casefold()))


TOTALS = Words("total* subtotal* sum summe suma somme all overall combined both gesamt* ialt итого всего")
DISCARDS = Words(
    "discard* dumped slipped slippage rejet* descart* rigett* utkast udsmid utsmid brottkast ruckwurf* "
    "teruggooi"
)
PUT_BACK = Words("releas* returned undersize*", DISCARDS)
REMOVALS = Words(
    "catch catches caught landed landing* bycatch* removal* harvest* dead killed recreation* rec sport* "
    "angl* customary subsistence illegal iuu unreported unallocated misreported poach* fangst* bifangst* "
    "beifang* captur* debarq* desembar*",
    DISCARDS,
)
FLEETS = Words(
    "fleet* fishery fisheries sector* gear* metier* method trawl trawls line lines longline handline hook "
    "seine purse gillnet* net nets setnet* pot pots trap traps troll dredge jig commercial artisanal "
    "industrial inshore offshore domestic foreign other others"
)
PARTS_OF_A_YEAR = Words(
    "season* seas month* quarter* qtr week* date country nation flag state port vessel* fate disposition"
)
PLACES = Words("region* area* subarea* zone* division* district* lake* bay ground* depth* survey*")
STOCKS = Words("species spp sp stock* taxon art espece* especie* specie soort laji")
NOT_AMOUNTS = Words(
    "quota* tac tacc abc acl ofl limit* advice advised agreed allowable allowed target* effort day days "
    "hour* hrs vessels boats trawlers trips tows hauls sets shots hooks fishers fishermen anglers licen* "
    "permits price* value* revenue* usd eur nzd aud gbp cv se sd err* std* var variance lower upper min max "
    "mean avg average median index cpue lpue rate* per % percent* pct prop* share ratio fraction temp* sst "
    "depth* lat latitude lon longitude biomass ssb recruit* survival cum* id no nr num number* n record* "
    "row code year yr month season seas quarter comment* note* remark* page version"
)
INDEX_WORDS = Words("index cpue lpue biomass")
COUNTS = Words(
    "n no nos nr num number numbers count counts freq frequency tally total quantity qty abundance "
    "individuals fish nfish numfish catch otoliths"
)
COUNTED = Words("of at in age len length aged measured caught sampled raised scaled")
RATES = Words("cpue rate per percent* pct % prop* density")
OF_ONE_FISH = Words(
    "weight* wt wgt mass kg g gram* mm cm girth matur* stage score readab* confidence quality depth* temp* "
    "lat latitude lon long longitude id record* row serial year yr month day date comment* note* mesh"
)
SAMPLES = Words("tow haul station set net trip sample site reader vessel gear")
RAISING = Words("rais* expan* factor* faktor* facteur* multiplier subsampl* subfactor fraction weighting rf")
EFFORT = Words("effort duration* minute* mins hour* hrs soak* distance* dist swept hooks duree schleppdauer")
NO_CATCH = Words("empty nil zero none nothing absent catch caught fish")
SPREADS = Words("cv cvs se sd stderr error")
NOTES = Words("comment* note* remark* source* status")
COPIES = Words("old backup bak copy raw orig original previous draft superseded template example")
