"""What a heading says about the row, column or table that it heads."""

import re
from enum import Enum

from tpxl.model.vocabulary import DEMAND as DEMAND
from tpxl.model.vocabulary import SUPPLY as SUPPLY
from tpxl.model.vocabulary import TOTAL as TOTAL
from tpxl.model.vocabulary import mentions as mentions
from tpxl.model.vocabulary import tokens as tokens
from tpxl.model.vocabulary import word_set as word_set


class Role(Enum):
    SUPPLY = "supply"
    DEMAND = "demand"
    QUANTITY = "quantity"
    """Supply or demand; the heading does not say which."""
    TOTAL = "total"
    """A sum, or in many textbooks the quantities themselves."""
    DERIVED = "derived"
    """Worked out from the table: shipped, unused, average, penalty."""


QUANTITY = word_set("quantity quantities qty amount volume units tons tonnes menge quantité cantidad")
DERIVED = word_set(
    """shipped sent received delivered supplied used unused unmet met left remaining slack surplus shortage shortfall
    difference balance check average avg mean penalty penalties utilization utilisation inflow outflow cheapest"""
)
COST = word_set(
    """cost costs rate rates price prices freight tariff tariffs fare profit profits margin revenue coût coûts prix
    tarif kosten preis costo costos coste costi custo precio biaya maliyet koszt стоимость 运费"""
)
PROFIT = word_set("profit profits margin revenue")
DISTANCE = word_set(
    "distance dist km kms kilometres kilometers mile miles mileage entfernung distanz distancia jarak time hours"
)
PLAN = word_set("shipments shipment shipped allocation allocations decision decisions flow flows solution quantities")
CAPACITY = word_set(
    """capacity capacities cap max maxi maximum maximal limit limits upper most ub capacité kapazität capacidad
    capacidade capacità capaciteit kapasitas kapasite kapacitet maximale máximo máxima massimo maks maksimum
    maximalmenge höchstmenge obergrenze limite вместимость 容量"""
)
MINIMUM = word_set("min mini minimum minimums minimal minimale mínimo mínima lower least mindestmenge untergrenze")
FROM = word_set(
    """from origin origins source sources src plant plants factory factories supplier suppliers mill von quelle werk
    de origine usine origen origem"""
)
TO = word_set(
    """to destination destinations dest dst customer customers store stores market markets client sink target retailer
    nach ziel kunde vers destino destinazione"""
)
NUMBERING = word_set("id no nr num sl sno")
PLACE = FROM | TO | NUMBERING | word_set("warehouse warehouses depot depots dc site location city place node name")
_FILLER = word_set(
    """of per the in at each grand row column col unit units ton tons tonnes t kg pallets cases loads day daily week
    weekly month monthly year yearly annual quantity qty amount volume ai bj si dj out lane route bound code number"""
)
_LONGEST_HEADING = 6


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
