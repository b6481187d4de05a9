"""The words of headings in English, French and German, each with what it stands for.

Patterns are over `words()`: lower case, no accents. Of two that fit, the first is taken.
"""

_KM = r"(?:kms?|kilomet(?:re|er)s?)"
_LEVEL_CROSSING = r"(?:level crossings?|passages? a niveau|bahnubergang(?:e|en|s)?)"
_ROLLING = (
    r"(?:(?:caused by|involving|by|due to) )?rolling stock(?: in motion)?"
    r"|(?:causes par|impliquant|avec) (?:le |du )?materiel roulant(?: en mouvement)?"
    r"|(?:die von |durch )in bewegung befindlichen? (?:eisenbahn)?fahrzeugen?"
    r"(?: verursacht wurden)?"
)
_COLLISIONS = r"(?:train )?collisions?(?: of (?:a )?trains?)?"
_OBSTACLES = r"with (?:an )?obstacles?(?: within the clearance gauge)?"
_SUICIDES = r"(?:suicides?|suizide?)(?: (?:and|or) attempted suicides?)?"

CROSSING_KINDS = (
    "manual",
    "user_warning",
    "user_protection",
    "rail_protected",
    "passive",
    "active",
)
"""Of Annex I to Directive (EU) 2016/798. The first four are the kinds of active crossing."""

TERMS = (
    ("", r"in (?:significant |railway |rail )*accidents|per year|par an|pro jahr|no of"),
    ("", rf"(?:excluding|excl|without|except|with the exception of|hors|sans|ohne) {_SUICIDES}"),
    ("", rf"including (?:accidents? involving )?pedestrians(?: at {_LEVEL_CROSSING})?"),
    ("", rf"including collisions? {_OBSTACLES}"),
    ("elsewhere", r"not (?:at|on) (?:a |the )?platforms?"),
    ("platform", r"(?:at|on) (?:a |the )?platforms?"),
    ("collisions with_vehicle", rf"{_COLLISIONS} with (?:a )?rail(?:way)? vehicles?"),
    ("collisions with_obstacle", rf"{_COLLISIONS} {_OBSTACLES}"),
    ("passive", r"passive"),
    ("active", r"active"),
    ("manual", r"manual"),
    ("user_warning", r"(?:automatic )?(?:with )?user side warning"),
    ("user_protection", r"(?:automatic )?(?:with )?user side protection"),
    ("rail_protected", r"rail side protect(?:ed|ion)"),
    ("lc_users", rf"{_LEVEL_CROSSING} users?|usagers (?:des?|aux) {_LEVEL_CROSSING}"),
    ("lc_users", r"benutzer von bahnubergangen|bahnubergangs? ?(?:be)?nutzer"),
    ("unauthorised", r"unauthori[sz]ed(?: persons?)?(?: on railway premises)?|trespassers?"),
    (
        "unauthorised",
        r"personnes non autorisees|intrus|unbefugte(?: personen)?(?: auf eisenbahnanlagen)?",
    ),
    (
        "employees",
        r"(?:employees?|staff)(?: (?:including|incl|and|or) (?:the staff of )?contractors?)?",
    ),
    ("employees", r"employed persons|personnels?|employes?|salaries|agents|bedienstete|personal"),
    ("employees", r"mitarbeiter|beschaftigte"),
    ("passenger_train_km", rf"(?:personen|reise)zug ?{_KM}"),
    ("train_km", rf"trains? {_KM}|{_KM} trains?|zug ?{_KM}|trkm"),
    ("passenger_km", rf"(?:passengers?|voyageurs?|passagers?) {_KM}|personen ?{_KM}|pkm"),
    ("track_km", rf"tracks? {_KM}|{_KM} (?:of tracks?|de voies?)|gleis ?{_KM}"),
    ("tracks", r"(?:length of (?:the )?)?tracks?(?: length)?|(?:longueur des )?voies|gleislange"),
    ("line_km", rf"(?:line|route) {_KM}|{_KM} de lignes?|strecken ?{_KM}|tonnes? {_KM}|tkm"),
    ("passengers", r"passengers?|voyageurs?|passagers?|fahrgaste?|reisenden?"),
    ("freight", r"freight|goods|fret|marchandises|guterverkehr|guterzuge"),
    ("trains", r"trains?|zuge"),
    ("km", _KM),
    ("killed", r"killed|fatalit(?:y|ies)|deaths?|dead|tuee?s?|morts?|deces"),
    ("killed", r"getotete?n?|tote|todesopfer|todesfalle"),
    ("injured", r"serious(?:ly)? injur(?:ed|ies|y)|injured seriously|grievement blessee?s?"),
    ("injured", r"blessee?s? (?:graves?|grievement)|gravement blessee?s?|schwer ?verletzte?n?"),
    ("to_persons", rf"(?:to|involving) persons(?: (?:{_ROLLING}))?|{_ROLLING}"),
    (
        "to_persons accidents",
        r"accidents? de personnes?|personenunfalle|unfalle mit personenschaden",
    ),
    ("crossings accidents", r"bahnubergangsunfalle"),
    ("crossings", rf"{_LEVEL_CROSSING}|crossings"),
    (
        "collisions",
        r"(?:train )?collisions?(?: (?:of|de) trains?)?|(?:zug)?kollisionen|zusammenstosse",
    ),
    ("derailments", r"derailments?(?: of trains?)?|deraillements?(?: de trains?)?"),
    ("derailments", r"(?:zug)?entgleisungen"),
    ("fires", r"(?:fahrzeug)?brande"),
    ("fires", r"fires?(?: in rolling stock)?|incendies?(?: dans le materiel roulant)?"),
    ("accidents", r"accidents?|unfalle?|unfallen"),
    ("significant", r"significant|significatifs?|signifikante[nr]?"),
    ("others", r"others?|autres?|sonstigen?|anderen?"),
    ("total", r"totals?|totale|totaux|all|overall|whole society|tous|toutes|ensemble"),
    ("total", r"insgesamt|gesamt|gesamtzahl|alle|summe"),
    (
        "persons",
        r"persons?|people|personnes?|personen|casualties|victims|victimes|opfer|verungluckte",
    ),
    ("part", r"of which|thereof|dont|davon|darunter"),
    ("place", r"at|on|aux|a|an|auf"),
    ("", r"numbers?|count|no|nr|n|nombre|nb|anzahl|zahl|annual"),
    ("", r"rail(?:way)?s?|ferroviaires?|eisenbahn"),
    ("", r"of|the|in|x|de|des|du|d|la|le|les|l|en|der|von"),
    ("", r"traffic|trafic|verkehr|(?:betriebs|verkehrs)leistung|infrastru[ck]ture?|scaling bases?"),
    ("", r"(?:common )?safety indicators?|csis?|indicators?|indicateurs?|indikator(?:en)?"),
)

DIMENSIONS = {
    "state": "country|member state|geo|country code|state code|ms|country name|state name"
    "|reporting country|countries|states|pays|etat|etat membre|land|staat|mitgliedstaat",
    "year": "reporting year|reference year|calendar year|years|time|time period|period"
    "|annee|exercice|jahr|berichtsjahr",
    "date": "accident date|date of accident|date of the accident|date de l accident"
    "|datum|unfalldatum",
    "indicator": "figure|variable|measure|item|description|indicators|indicateur|indikator"
    "|kennzahl|merkmal",
    "value": "target value|values|obs value|valeur|wert",
    "unit": "measurement unit|unit of measure|units|unite|einheit",
    "set": "target set|set name",
    "network": "scope",
    "source": "quelle",
    **dict.fromkeys(("base_from", "base_to", "applies_from", "basis", "incomplete_without"), ""),
}

TOTAL_ROW = (
    r"\b(?:totals?|subtotal|sum|average|mean|avg|median|moyenne|somme|ensemble|summe|gesamt"
    r"|insgesamt|durchschnitt|mittel(?:wert)?|all years|all states|all countries)\b"
    r"|^(?:eu|ue) ?\d*$|^(?:union europeenne|europaische union)"
)
