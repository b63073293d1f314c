"""What a heading says about the row, column or table that it heads."""

import re
import unicodedata
from enum import Enum
from functools import lru_cache


def _words(text: str) -> frozenset[str]:
    return frozenset(tokens(text))


@lru_cache(maxsize=4096)
def tokens(text: str) -> tuple[str, ...]:
    """The words of a heading in lower case, without accents, punctuation or a unit in brackets."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", re.sub(r"(?<=\S)\s*[(\[][^()\[\]]*[)\]]", " ", text))
    letters = (letter for letter in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(letter))
    return tuple(re.findall(r"[^\W_]+", "".join(letters)))


class Role(Enum):
    SUPPLY = "supply"
    DEMAND = "demand"
    QUANTITY = "quantity"
    """Supply or demand; the heading does not say which."""
    TOTAL = "total"
    """A sum, or in many textbooks the quantities themselves."""
    DERIVED = "derived"
    """Worked out from the table: shipped, unused, average, penalty."""


SUPPLY = _words(
    """supply supplies capacity capacities cap output available availability availabilities avail stock inventory
    production offer offre disponible disponibilité disponibilités capacité angebot kapazität vorrat bestand oferta
    capacidad capacidade disponibilidad offerta capacità disponibilità aanbod capaciteit podaż arz kapasite kapasitas
    persediaan penawaran запас запасы предложение 供应 供应量 产量 供給 供給量"""
)
DEMAND = _words(
    """demand demands demanded requirement requirements required req need needs needed order orders ordered allocation
    forecast consumption wanted sales demande demandes besoin besoins bedarf nachfrage
    demanda domanda richiesta fabbisogno procura vraag popyt talep
    permintaan kebutuhan спрос потребность потребности 需求 需求量 销量 需要 需要量"""
)
QUANTITY = _words("quantity quantities qty amount volume units tons tonnes menge quantité cantidad")
TOTAL = _words("total totals subtotal sum summe gesamt totale totaal somme suma итого 合计")
DERIVED = _words(
    """shipped sent received delivered supplied used unused unmet met left remaining slack surplus shortage shortfall
    difference balance check average avg mean penalty penalties utilization utilisation inflow outflow cheapest"""
)
COST = _words(
    """cost costs rate rates price prices freight tariff tariffs fare profit profits margin revenue coût coûts prix
    tarif kosten preis costo costos coste costi custo precio biaya maliyet koszt стоимость 运费"""
)
PROFIT = _words("profit profits margin revenue")
DISTANCE = _words("distance km miles time hours")
PLAN = _words("shipments shipment shipped allocation allocations decision decisions flow flows solution quantities")
CAPACITY = _words("capacity capacities cap max maximum limit limits upper capacité kapazität capacidad")
MINIMUM = _words("min minimum minimums lower")
FROM = _words(
    """from origin origins source sources src plant plants factory factories supplier suppliers mill von quelle werk
    de origine usine origen origem"""
)
TO = _words(
    """to destination destinations dest dst customer customers store stores market markets client sink target retailer
    nach ziel kunde vers destino destinazione"""
)
NUMBERING = _words("id no")
PLACE = FROM | TO | NUMBERING | _words("warehouse warehouses depot depots dc site location city place node name")
_FILLER = _words(
    """of per the in at each grand row column col unit units ton tons tonnes t kg pallets cases loads day daily week
    weekly month monthly year yearly annual quantity qty amount volume ai bj si dj out lane route bound code number"""
)
_LONGEST_HEADING = 6


def mentions(text: str, words: frozenset[str]) -> bool:
    return not words.isdisjoint(tokens(text))


def says(text: str, words: frozenset[str], besides: frozenset[str] = frozenset()) -> bool:
    """Whether `text` is one of `words` and nothing more of substance: `Origin city`, but not `Origin 2`."""
    return mentions(text, words) and all(word in words or word in besides or word in _FILLER for word in tokens(text))


def role_of(text: str) -> Role | None:
    """The role that a heading mentions. It may still be a name, such as `Supply depot 2`; see `is_heading`."""
    if len(tokens(text)) > _LONGEST_HEADING or text.startswith("="):
        return None
    if mentions(text, DERIVED):
        return Role.DERIVED
    supply, demand = mentions(text, SUPPLY), mentions(text, DEMAND)
    if supply != demand and not mentions(text, COST):
        return Role.SUPPLY if supply else Role.DEMAND
    if mentions(text, TOTAL):
        return Role.TOTAL
    return Role.QUANTITY if says(text, QUANTITY) else None


_ROLE_WORDS = SUPPLY | DEMAND | QUANTITY | TOTAL | DERIVED
_QUALIFIERS = PLACE | COST | CAPACITY


def is_heading(text: str) -> bool:
    """Whether `text` states a role and cannot be the name of a place: `Total supply (t)`, `Demand b_j`."""
    return role_of(text) is not None and says(re.sub(r"\b[abds]_?[ij]\b", "", text), _ROLE_WORDS, _QUALIFIERS)


def is_quantity_heading(text: str) -> bool:
    return role_of(text) in (Role.SUPPLY, Role.DEMAND, Role.QUANTITY) and is_heading(text)
