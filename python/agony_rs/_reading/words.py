# ruff: noqa: RUF001
"""Every word that is understood without being told, in English first.

Case, accents, spaces, punctuation and anything in brackets do not matter.
"""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from typing import Literal, NamedTuple

Words = frozenset[str]

_NO_LETTER = re.compile(r"\([^()]*\)|[\W_]")


@lru_cache(maxsize=4096)
def squash(text: str) -> str:
    """`Home Team`, `home_team` and `HomeTeam` are one word, and so are `Time` and `Time (s)`."""
    return _NO_LETTER.sub("", unicodedata.normalize("NFKD", text).casefold())


def plain(cell: str) -> str:
    """A cell in lower case, or a number in its shortest spelling."""
    if re.fullmatch(r"[-+]?(\d{1,15}([.,]\d*)?|[.,]\d+)", cell):
        return str(float(cell.replace(",", "."))).removesuffix(".0")
    return cell.casefold()


def word_of(cell: str) -> str:
    """A result as it is looked up here: a number, a squashed word, or a sign such as `>`."""
    number = "0.5" if cell in ("½", "1/2") else plain(cell)
    if re.fullmatch(r"-?[\d.]+", number) and number.strip("-."):
        return number
    return squash(cell) or cell.strip("-?*.\u2013\u2014 ")


def find(header: Sequence[str], patterns: Sequence[str]) -> list[int]:
    """The positions that match the first pattern that matches any."""
    names = [squash(name) for name in header]
    for pattern in patterns:
        if found := [at for at, name in enumerate(names) if re.fullmatch(pattern, name)]:
            return found
    return []


def find_key(header: Sequence[str], key: str | int) -> list[int]:
    """The positions that a name means: as typed if it is there, else in any spelling."""
    if not isinstance(key, str):
        return []
    exact = [at for at, name in enumerate(header) if name == key]
    return exact or (find(header, [re.escape(squash(key))]) if squash(key) else [])


def is_one_of(word: str, choices: Words) -> bool:
    """Whether a squashed word, or its singular, is among the choices."""
    return word in choices or (len(word) > 2 and word.removesuffix("s") in choices)


def _words(text: str) -> Words:
    return frozenset(x if x.isascii() else squash(x) for x in text.split())


def _typed(text: str) -> Words:
    return frozenset(text.split("|"))


# Headers of a column that says who won

WINNER = _words(
    "winner winning wonby gewinner sieger gagnant gagnante vainqueur ganador ganadora vencedor "
    "vencedora vincitore vincente winnaar vinnare vinder vinner voittaja zwycięzca vítěz víťaz "
    "győztes kazanan câștigător pemenang pobjednik победитель переможець νικητής 胜者 获胜者 "
    "赢家 勝者 승자"
)
LOSER = _words(
    "loser losing lostby looser verlierer perdant perdante vaincu perdedor perdedora perdente "
    "sconfitto verliezer förlorare taber taper häviäjä przegrany poražený vesztes kaybeden "
    "învins проигравший ηττημένος 败者 负者 输家 敗者 패자"
)
RESULT = _words(
    "result outcome res ftr wl wld wdl wlt winloss winlose wonlost ergebnis resultat ausgang "
    "resultado risultato esito uitslag resultaat tulos wynik výsledek výsledok eredmény sonuç "
    "rezultat hasil результат исход итог αποτέλεσμα 结果 結果 勝敗 胜负 결과"
)
CHOICE = _words(
    "victor champion choice chosen preferred preference selected better best verdict vote "
    "decision judgment judgement label"
)
"""These say who won in a contest. Beside a sender and a recipient they may mean anything."""
SCORE = (
    _words("score ft fulltime final marcador punteggio placar spielstand endstand skor счёт 比分"),
    _words("goal g tore buts goles gols gol reti doelpunten mål maalit bramki голы 得点 得分"),
    _words("point pts run punkte puntos punti pontos punten poäng очки"),
    _words("set frame leg"),
)
"""Of several scores, an earlier kind decides."""
SECOND_PART, SHOOT_OUT = _words("behind"), _words("pen penalty penalties shootout so")
"""These may add to a score. They are only warned of."""
MARGIN = _words("margin diff difference goaldiff goaldifference gd pointdiff scorediff")
DOMINANT, SUBORDINATE = _words("dominant"), _words("subordinate submissive")
HINT_WON = _words("success successful")
HINT_LOST = _words("reversed reversal retreated retreat yielded fled")
"""A column with one of these hints may decide the direction, but it is not used unasked."""
NO_RESULT = _words("toss server serve owner mailbox focal host favorite favourite starter first")
"""These name one of the two sides for another reason."""

# Cells of such a column. WON and LOST are headers too, as in `home_win`.

WON = _words(
    "win won victory beat beats sieg siege gewonnen victoire gagné victoria ganó ganado vitória "
    "vittoria vinto winst vinst seger sejr seier voitto wygrana zwycięstwo výhra győzelem "
    "galibiyet kazandı victorie menang победа перемога νίκη 胜 勝 勝ち 勝利 赢 승 승리"
)
LOST = _words(
    "loss losses lose lost defeat niederlage niederlagen verloren défaite perdu derrota perdió "
    "perdido sconfitta perso verlies förlust nederlag tap tappio häviö przegrana porażka prohra "
    "vereség mağlubiyet yenilgi kaybetti înfrângere kalah поражение поразка ήττα 负 負 負け 敗 "
    "敗北 输 패 패배"
)
DRAWN = _words(
    "draw drawn drew tie tied both neither equal even undecided bothbad tiebothbad stalemate "
    "unentschieden remis nul matchnul égalité empate tablas pareggio patta gelijk gelijkspel "
    "remise oavgjort uafgjort uavgjort tasapeli remíza döntetlen berabere beraberlik egal seri "
    "ничья нічия ισοπαλία 平 平局 引分 引き分け 分 무 무승부"
)
NOT_PLAYED = _words("noresult nocontest nc postponed cancelled canceled abandoned void tbd")
UNDECIDED = NOT_PLAYED | _words("na nan null none unknown unk unclear") | {""}
LETTERS = ("wld", "wlt", "vdn", "vde", "snu", "gpe", "wvg", "vfo", "впн")
"""The letters for a win, a loss and a draw, in several languages."""
FORWARD, BACKWARD = _typed(">|→|forward"), _typed("<|←|backward|reverse|reversed")
YES = _words("true t yes y 1 wahr ja vrai oui sí sim verdadero vero tak ano evet kyllä да 是")
NO = _words("false f no n 0 falsch nein faux non não falso nee nej nei nie ne hayır ei нет 否")

# Headers of the two ends of an edge

Relation = Literal["decided", "directed", "contest", "unknown"]
"""Whether the headers say who won; or who acted, which a result can overrule; or neither."""


class Pair(NamedTuple):
    kind: Relation
    first: Words
    second: Words
    like_names: bool = False
    """Whether a row of data could have these words, so that they alone do not make a header."""


def _pair(kind: Relation, first: str, second: str, like_names: bool = False) -> Pair:
    return Pair(kind, _words(first), _words(second), like_names)


SIDES = (
    Pair("decided", WINNER | {"wteam", "winnertie"}, LOSER | {"lteam", "losertie"}),
    Pair("decided", DOMINANT, SUBORDINATE),
    _pair("directed", "source src", "target tgt destination dest dst"),
    _pair("directed", "sender from", "recipient receiver to"),
    _pair(
        "directed", "actor aggressor initiator giver", "recipient receiver target victim reactor"
    ),
    _pair("directed", "actor aggressor", "subject"),
    _pair("directed", "rater", "ratee rated"),
    _pair("directed", "ego", "alter"),
    _pair("directed", "node1 vertex1", "node2 vertex2"),
    _pair("directed", "u", "v"),
    _pair("directed", "i", "j"),
    _pair(
        "contest",
        "home homeneutral heim domicile local casa mandante thuis hemma hjemme koti "
        "gospodarz domácí хозяева",
        "away visitor visitorneutral visiting guest road gast auswärts extérieur visiteur "
        "visitante ospite trasferta fora uit borta borte ude vieras gość hosté гости",
    ),
    _pair(
        "contest",
        "white weiss blancs blancas bianco белые",
        "black schwarz noirs negras nero чёрные",
    ),
    _pair("contest", "left links gauche", "right rechts droite", like_names=True),
    _pair("contest", "red r", "blue b", like_names=True),
    _pair("contest", "1 p1 t1 one first", "2 p2 t2 two second", like_names=True),
    _pair("contest", "a", "b", like_names=True),
    _pair("contest", "x", "y", like_names=True),
    Pair(
        "contest",
        _words("focal subject tm for") | {""},  # A noun such as `team` or `player` by itself.
        _words("opponent opp op opposition rival vs against gegner adversaire oponente avversario"),
    ),
    _pair("contest", "challenger attacker", "defender challenged"),
    _pair("decided", "chosen preferred", "rejected"),
)
"""An earlier pair wins. A header may add one of NOUNS and one of ENDINGS to these words."""
PLAIN_NOUNS = _words("team player node user account animal")
"""Only these go with a directed pair: `source_system` is seldom the end of an edge."""
NOUNS = PLAIN_NOUNS | _words(
    "side model system agent item option candidate individual fighter athlete competitor "
    "contestant participant club school mannschaft spieler équipe joueur equipo jugador squadra "
    "giocatore jogador speler lag joukkue команда игрок"
)
ENDINGS = _words("name id email address label code")
FILLERS = _words("match game fight contest bout final fulltime ft is did has the of by n num total")
"""These add nothing to the header of a result or a score, as in `match_winner`."""

# Other headers. They are patterns, and of several an earlier one wins.

WEIGHT = (
    "weights?|edgeweight",
    "count|rating|sign|margin|frequency|freq|strength|amount|value|w|n",
)
COUNT = ("weights?|edgeweight", "count|frequency|freq|n")
"""The weights of contests. A rating or a value there is something else."""
AMOUNT = WON | _words("count times total number")
"""Even beside a winner, these may say how much a row counts. They are only warned of."""
FIGHTER = "(?:actor|aggressor|initiator).*"
IDENTIFIERS = _words("id no nr key code index")
BALLOTS = ("count|frequency|freq|voters|ballots",)
BODY_WEIGHT = r"(?i)[(\[]\s*(?:[km]?g|grams?|kilos?|lbs?|pounds?|oz)\s*[)\]]"
DRAW = "draws?|drawn|isdraw|tied|istie|unentschieden|remis|empates?"
NEUTRAL = ("(?:is|at)?neutral(?:site|venue|ground|location|field|court)?",)
VENUES = {
    **dict.fromkeys(("1", "h", "home", "vs", "vs.", "true", "yes"), 1),
    **dict.fromkeys(("0", "n", "neutral"), 0),
    **dict.fromkeys(("-1", "a", "away", "@", "at", "road", "false", "no"), -1),
}
"""The cells that say where the source played."""
DURATION = _words("time seconds minutes duration stroke strokes")
"""In a race, less of these is better."""

MOMENT = ("timestamp|datetime|unixtime|epoch|ts",)
DATE = ("date", "(?!up).+date|date.+|datum|fecha")
CLOCK = ("time|clock|timeofday",)
TIME = (DATE[0], *CLOCK, *MOMENT)
"""The headers that plainly name the time of an edge."""
OTHER_CLOCK = ("hour|zeit|uhrzeit|heure|hora|ora|tijd|tid|godzina|время",)
OTHER_TIME = (
    "t|when|sent|created|(?:sent|created)(?:at|on|utc)|.*timestamp.*|(?:event|start)time"
    "|time(?:s|ms|sec|seconds|utc|step)",
    "tstamp",
)
OF_A_PERSON = (
    "birth|born|^dob|dob$|hire|joined|joining|joindate|death|geburt|naissance|nacimiento|nascita"
    "|nascimento|geboorte"
)
"""A date with this in its header belongs to a vertex, not to an edge."""
_UNITS = {
    "year": "year|yr|jahr|annee|ano|anno|jaar|rok",
    "season": "season|saison|temporada|stagione|seizoen",
    "quarter": "quarter|quartal|trimestre",
    "month": "month|monat|mois|mes|mese|maand",
    "week": "week|wk|gameweek|matchweek|woche|semaine|semana|settimana",
    "round": "round|matchday|spieltag|runde|journee|jornada|giornata|rodada",
    "day": "day|doy|session|tag|jour|dia|giorno|dag",
    "hour": "hour|stunde|heure|hora|ora",
    "minute": "minute|min",
    "second": "seconds?|sec",
}
UNITS = {
    unit: f"(?:study|obs|observation|julian)?(?:{names})(?:no|nr|nb|num|number|ofyear|ofmonth)?"
    for unit, names in _UNITS.items()
}
"""The parts of a time."""
PERIOD = ("year|season|month|week|period",)
"""These, and `day`, are a time by themselves too."""

PLACE = (
    "(?:finish|finishing|final)(?:position|pos|place|rank|order)|positionorder",
    "position|pos|place|placing|placement|finish|platz|platzierung|puesto|posicion|posizione|plaats",
    "rank|ranking|rang|preference|order",
)
A_PLACE = re.compile(r"(?i)[t=p#]? ?(\d{1,9})(?:[.,]0*|st|nd|rd|th|=|t|e|er|º|°)?")
"""A cell such as `2`, `2nd` or `T2`."""
OF_BALLOTS = ("(?:ballot|voter|judge|poll|candidate|item|option|preference).*",)
ENTRANT = (
    "(?:driver|athlete|runner|rider|horse|skier|swimmer|player|candidate|competitor|contestant"
    "|participant|entrant|model|item|option|fahrer|pilote|piloto)(?:name)?",
    "name|nom|nombre|nome|naam",
    "(?:driver|athlete|runner|rider|horse|player|candidate|competitor|item)id",
    "team|club|boat|country",
)
EVENT = (
    "(?:race|event|heat|ballot|voter|judge|contest|competition|tournament|game|match|round|stage"
    "|grandprix|gp|poll|prompt|rennen|course|carrera|gara)(?:id|name|no|number)?",
)

# Columns that part the rows. The behaviours are patterns for the start of a word in a cell.

GROUP = _words(
    "group troop troup colony flock herd pack clan pride pod cage tank aquarium pen enclosure "
    "aviary nest hive litter population community cohort replicate gruppe groupe grupo gruppo groep"
)
OF_A_GROUP = ENDINGS | _words("no nr num number social study")
SITE = _words("site plot room study species unit band class school network dataset")
"""These are groups only where the names are numbers, since animals and people move about."""
BEHAVIOUR = (
    "behaviou?rs?(?:code|type)?|behav|verhalten|comport[ae]ment?o?|conducta|gedrag",
    "(?:act|action|activity|interaction)(?:code|type)?",  # Only beside an actor.
)
HOSTILE = (
    "aggr|agon|attack|bit|chas|charg|crowd|displ|supplant|threat|fight|peck|hit|lung|push|slap|kick"
    "|butt|headbutt|grab|stare|growl|snap|ram$|pin$|domin|evict|shov|jab|strik|nip|swat|pursu|hostil"
    "|mount"
)
FRIENDLY = (
    "(?:allo)?(?:groom|preen)|play(?:s|ed|ing)?$|affil|hug|huddl|embrac|cuddl|kiss"
    "|lick|nuzzl|greet|sniff|nurs|suckl|copul|reconcil|consol(?:e|ation)$|proximity"
)
SUBMISSIVE = (
    "submi|fle[ed]|retreat|avoid|yield|cower|crouch|grimac|pantgrunt|grunt|appeas|withdr|escap"
)

# Cells where a name is expected. They are compared as typed, the totals in lower case.

NO_NAME = _typed("|#N/A|#REF!|#VALUE!|#NAME?|#DIV/0!|#NUM!|#NULL!|#SPILL!|#CALC!")
PLACEHOLDERS = _typed(
    "NA|N/A|n/a|<NA>|NaN|nan|NULL|null|None|none|\\N|UNK|Unk|unk|UNKNOWN|Unknown|unknown|?|??|???"
    "|-|--|TBD|BYE|bye"
)
TOTALS = _typed(
    "total|totals|sum|grand total|subtotal|gesamt|summe|totale|totaal|totalt|suma|somme|razem"
    "|celkem|toplam|yhteensä|итого|всего|合計|合计|总计|합계"
)
SUMMARIES = _words("wins won losses lost rank score points pts")
"""Beside a matrix these head a column or a row that is no vertex, as the totals do."""


def may_be_summary(name: str) -> bool:
    return name.casefold() in TOTALS or squash(name) in SUMMARIES


def spelling(name: str) -> str:
    """The same for a row of a matrix and its column: R turns the header `12` into `X12`."""
    return re.sub(r"^x(?=\d)", "", squash(name)) or name.strip()
