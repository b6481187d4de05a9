"""Words that change a number's meaning. The phrases are model-translated."""

import pytest

from railcst.formats._caveats import Kind, caveat_in

# Thousands, millions, with suicides, without them, a part of a year, a fiscal year, a forecast.
PHRASES = """\
в хиляди|млн.|включително самоубийства|без самоубийства|първо полугодие|финансова година|прогноза
v tisících|v milionech|včetně sebevražd|bez sebevražd|1. čtvrtletí|hospodářský rok|prognóza
i tusinder|mio.|inkl. selvmord|ekskl. selvmord|1. halvår|regnskabsår|prognose
in Tsd.|Millionen|einschl. Suizide|Suizide nicht enthalten|Januar bis Juni|Geschäftsjahr|Planwerte
σε χιλιάδες|εκατομμύρια|με αυτοκτονίες|χωρίς αυτοκτονίες|πρώτο εξάμηνο|οικονομικό έτος|πρόβλεψη
in '000|x 10^6|suicides are not excluded|Excl. suicides|up to 30 June|2022/23|Plan 2025
en miles|millones|incluidos suicidios|sin suicidios|de enero a junio|año fiscal|previsión
tuhandetes|miljonit|sh enesetapud|enesetappudeta|I poolaasta|majandusaasta|prognoos
tuhansina|milj.|sisältää itsemurhat|ilman itsemurhia|tammi-kesäkuu|tilikausi|ennuste
en milliers|millions|y compris suicides|suicides non compris|1er semestre|avril à mars|prévisions
na mílte|milliún|féinmharú san áireamh|gan féinmharú|ráithe 1|bliain airgeadais|réamhaisnéis
u tisućama|milijuni|uključujući samoubojstva|bez samoubojstava|polugodište|poslovna godina|prognoza
ezer|millió|öngyilkosságokkal együtt|öngyilkosságok nélkül|I. félév|pénzügyi év|előrejelzés
in migliaia|milioni|inclusi i suicidi|esclusi i suicidi|gennaio-giugno|anno fiscale|previsioni
tūkst.|milijonai|įskaitant savižudybes|be savižudybių|I pusmetis|finansiniai metai|prognozė
tūkstošos|miljoni|ieskaitot pašnāvības|bez pašnāvībām|1. ceturksnis|finanšu gads|prognoze
f'eluf|miljuni|inklużi suwiċidji|mingħajr suwiċidji|nofs sena|sena finanzjarja|tbassir
x 1000|miljoen|inclusief zelfdoding|zonder zelfdoding|eerste kwartaal|boekjaar|raming
w tysiącach|mln|w tym samobójstwa|bez samobójstw|I półrocze|rok obrotowy|prognoza
em milhares|milhões|incluindo suicídios|sem suicídios|1.º trimestre|ano fiscal|previsão
mii|milioane|inclusiv sinucideri|fără sinucideri|primele 9 luni|an financiar|prognoză
v tisícoch|milióny|vrátane samovrážd|bez samovrážd|1. polrok|hospodársky rok|predpoveď
v tisočih|milijoni|vključno s samomori|brez samomorov|prvo polletje|poslovno leto|napoved
tusental|miljoner|inklusive självmord|självmord ingår inte|januari-juni|räkenskapsår|prognos
""".splitlines()


@pytest.mark.parametrize("phrases", PHRASES, ids=range(24))
def test_each_language_is_noticed(phrases):
    found = [caveat_in(each) for each in phrases.split("|")]
    assert [each and (each.factor or each.kind) for each in found] == [
        *(1000, 10**6, Kind.SUICIDES, None),
        *(Kind.PART_OF_YEAR, Kind.FISCAL_YEAR, Kind.FORECAST),
    ]


@pytest.mark.parametrize(
    ("text", "factor"),
    [("Mrd.", 10**9), ("miles de millones", 10**9), ("Billionen", 10**12), ("v mil.", None)],
)
def test_a_scale_has_its_true_size_or_none(text, factor):
    assert (caveat_in(text).kind, caveat_in(text).factor) == (Kind.SCALE, factor)


@pytest.mark.parametrize(
    "text",
    [
        "Includes suicides but not trams",
        "Excluding trams, including suicides",
        "Suicides could not be separated",
        "No. of suicides",
        "Source: the authority. Figures include suicides",
    ],
)
def test_a_denial_of_something_else_does_not_leave_suicides_out(text):
    assert caveat_in(text).kind is Kind.SUICIDES


@pytest.mark.parametrize(
    "text",
    [
        "Railway safety statistics 2022-2023",
        "January to December",
        "Financial year ending 31 December",
        "Extracted on 12 March 2024",
        "Updated 2011-12-31",
        "Directive (EU) 2016/798",
        "Source: Quarterly Bulletin",
        "Annex to the safety plan",
        "Figures do not include suicides or attempted suicides",
        "Telephone 120 000",
    ],
)
def test_plain_text_is_no_caveat(text):
    assert caveat_in(text) is None
