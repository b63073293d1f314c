"""The words that head a supply, a demand or a total, and how a heading is split into words."""

import re
import unicodedata
from functools import lru_cache


def word_set(text: str) -> frozenset[str]:
    """Return the words of `text` as `tokens` spells them."""
    return frozenset(tokens(text))


@lru_cache(maxsize=4096)
def tokens(text: str) -> tuple[str, ...]:
    """Return the words of a heading in lower case, without accents, punctuation or a unit in brackets."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", re.sub(r"(?<=\S)\s*[(\[][^()\[\]]*[)\]]", " ", text))
    letters = (letter for letter in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(letter))
    return tuple(re.findall(r"[^\W_]+", "".join(letters)))


def mentions(text: str, words: frozenset[str]) -> bool:
    return not words.isdisjoint(tokens(text))


SUPPLY = word_set(
    """supply supplies capacity capacities cap output available availability availabilities avail stock inventory
    production offer offre disponible disponibilité disponibilités capacité angebot kapazität vorrat bestand oferta
    capacidad capacidade disponibilidad offerta capacità disponibilità aanbod capaciteit podaż arz kapasite kapasitas
    persediaan penawaran запас запасы предложение 供应 供应量 产量 供給 供給量"""
)
DEMAND = word_set(
    """demand demands demanded requirement requirements required req need needs needed order orders ordered allocation
    forecast consumption wanted sales demande demandes besoin besoins bedarf nachfrage
    demanda domanda richiesta fabbisogno procura vraag popyt talep
    permintaan kebutuhan спрос потребность потребности 需求 需求量 销量 需要 需要量"""
)
TOTAL = word_set(
    """total totals subtotal sum sums summe gesamt totale totaal totaux totales totali somme suma soma jumlah toplam
    razem итого всего 合计 合計 总计"""
)
