"""Eurostat's and ERA's layouts, with made-up figures."""

import gzip
import json
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from railcst.method import Source
from tests.support.data import railcst
from tests.support.reading import assert_survives_damage, figures, read, refusal
from tests.support.saving import xlsx

BULK = (
    "unit,geo\\time\t2021 \t2020 \nMIO_PKM,QM\t: c\t1270.5 p\n"
    "THS_PAS,QM\t1 \t2 \nMIO_PKM,EU28\t9 \t9 \n"
)
LABEL = "Millions of passenger-kilometres"
LAYOUTS = {
    "old tsv": BULK,
    "new tsv": gzip.compress(b"freq,unit,geo\\TIME_PERIOD\t2020 \nA,MIO_PKM,QM\t1270.5 p\n"),
    "tsv as csv": '"unit,geo\\time",2020 \n"MIO_PKM,QM",1270.5 p\n',
    "tsv as continental csv": "unit,geo\\time;2020\nMIO_PKM,QM;1270,5 p\n",
    "sdmx 1": "DATAFLOW,LAST UPDATE,freq,unit,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG\n"
    "ESTAT:RAIL_PA_TOTAL(1.0),x,A,MIO_PKM,QM,2020,1270.5,p\n",
    "sdmx 1 both": "DATAFLOW,freq,unit,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG\n"
    f"ESTAT:RAIL_PA_TOTAL(1.0),A:Annual,MIO_PKM:{LABEL},QM:Somewhere,2020,1270.5,p:provisional\n",
    "sdmx 2": "STRUCTURE,STRUCTURE_ID,STRUCTURE_NAME,freq,Time frequency,unit,Unit of measure,geo,"
    "Geopolitical entity (reporting),TIME_PERIOD,Time,OBS_VALUE,Observation value,OBS_FLAG,"
    "Observation status (Flag) V2 structure,CONF_STATUS,Confidentiality status (flag)\n"
    f"dataflow,ESTAT:RAIL_PA_TOTAL(1.0),Rail,A,Annual,MIO_PKM,{LABEL},QM,X,2020,,1270.5,,p,provisional,,\n",
    "labelled": f'TIME,GEO,UNIT,Value,Flag and Footnotes\n2020,QM,{LABEL},"1,270.5",p\n'
    f"2021,QM,{LABEL},:,\n",
    "json-stat": json.dumps(
        {
            "id": ["unit", "geo", "time"],
            "size": [1, 1, 2],
            "dimension": {
                "unit": {"category": {"label": {"MIO_PKM": LABEL}}},
                "geo": {"category": {"index": ["QM"]}},
                "time": {"category": {"index": {"2020": 1, "2021": 0}}},
            },
            "value": [None, 1270.5],
            "status": {"1": "p"},
        }
    ),
    "browser": xlsx(
        [
            ["Dataset: ", "Rail transport of passengers [rail_pa_total__custom_1]"],
            [],
            ["Unit of measure [UNIT]", "", f"{LABEL} [MIO_PKM]"],
            [],
            ["TIME", "TIME", "2020", "", "2021", ""],
            ["GEO (Codes)", "GEO (Labels)"],
            ["QM", "Somewhere", "1270.5", "p", ":", "c"],
            [],
            [":", "not available"],
        ]
    ),
}
ERA = xlsx(
    [
        ["Table 1"],
        ["Code", "CSI", "Year", "QM", "CT"],
        ["N00", "Accidents", "2019", "", "1"],
        ["", "", "2020", "7", "1"],
        ["R01", "Train-km", "2020", "1.5", "1"],
        ["X99", "Something", "2020", "4", "1"],
    ]
)


def long(dimensions, *rows):
    return f"unit,{dimensions},geo,TIME_PERIOD,OBS_VALUE\n" + "".join(
        "{},QM,2020,{}\n".format(*row.rsplit(",", 1)) for row in rows
    )


def bytes_of(content):
    return content.encode() if isinstance(content, str) else content


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_scales_keeps_its_flag_and_leaves_missing_missing(layout):
    returns = read(LAYOUTS[layout]).returns
    found = [(key, e.figure, e.value, e.flag) for key, entries in returns.items() for e in entries]
    assert found == [(("QM", 2020), "passenger_km", 1_270_500_000, "p")]


@pytest.mark.parametrize("layout", [*LAYOUTS, "era"])
def test_damage_gives_a_clear_error(layout):
    assert_survives_damage(bytes_of(LAYOUTS.get(layout, ERA)), layout, 250)


def test_the_source_comes_from_the_name_then_the_user_then_a_note():
    def source(content, **options):
        contents = read(content, **options)
        noted = any("taken as CSI" in note.cause for note in contents.notes)
        return contents.returns["QM", 2020][0].source, noted

    assert source(LAYOUTS["sdmx 1"], source=Source.ANNEX_H) == ("traffic", False)
    assert source(BULK, source=Source.ANNEX_H) == ("annex_h", False)
    assert source(BULK) == ("csi", True)


def test_a_point_in_a_file_saved_with_semicolons_is_ambiguous():
    assert "--decimal" in refusal("unit,geo\\time;2020\nMIO_PKM,QM;1.270\n")


def test_a_full_list_of_types_gives_the_total_also_across_files():
    some = long("accident", "NR,COLLIS,1", "NR,DERAIL,2", "NR,RSTK_FIRE,3", "NR,OTH,4")
    rest = long("accident", "NR,LVLCROS,10", "NR,RSTK_MOT,20")
    assert "no usable total" in refusal(some)
    assert "accidents" not in figures(rest)
    assert figures(some, rest)["accidents"] == 40


def test_other_persons_of_annex_h_are_not_the_decisions_others():
    table = long(
        "accident,victim,pers_cat", *(f"NR,TOTAL,KIL,{who},2" for who in ("PAS", "EMP", "OTH"))
    )
    expected = {"passengers_killed": 2, "employees_killed": 2, "total_killed": 6}
    assert figures(table, source=Source.ANNEX_H) == expected


@pytest.mark.parametrize(
    "content",
    [
        long("vehicle", "NR,TOTAL,5"),
        long("vehicle", "MIO_PKM,TOTAL,5"),
        long("tra_infr,n_tracks", "KM,TOTAL,TOTAL,5"),
        LAYOUTS["sdmx 1"].replace("RAIL_PA_TOTAL", "ROAD_PA_MOV"),
    ],
)
def test_a_wrong_data_set_is_refused(content):
    assert "wrong data set" in refusal(content)


def test_eras_layout_reads_confirmed_codes_and_those_that_the_user_maps():
    assert figures(ERA) == {"accidents": 7, "train_km": 1_500_000}
    assert any("'X99'" in note.cause for note in read(ERA).notes)
    assert figures(ERA, era_codes={"X99": "level crossings"})["level_crossings"] == 4


@pytest.fixture
def eurostat():
    served = {
        "tran_sf_railvi": long("accident,victim,pers_cat", "NR,TOTAL,KIL,PAS,1"),
        "tran_sf_railac": long("accident", "NR,TOTAL,7"),
        "rail_pa_total": LAYOUTS["sdmx 1"],
        "rail_tf_traveh": long("train,vehicle,mot_nrg", "THS_TRKM,TOTAL,TOTAL,TOTAL,9000"),
        "rail_tf_passmov": long("vehicle", "THS_TRKM,TOTAL,8000"),
        "rail_if_tracks": long("tra_infr", "KM,TOTAL,600"),
    }

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            content = served.get(self.path.removeprefix("/sdmx/2.1/data/").partition("?")[0])
            if isinstance(content, list):
                self.send_response(200)
                self.end_headers()
                self.wfile.write(content.pop(0).encode())
                return
            self.send_response(200 if content else 404)
            self.end_headers()
            self.wfile.write(gzip.compress((content or "").encode()))

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}", served
        server.shutdown()


def test_download_gets_every_data_set_or_none(eurostat, tmp_path):
    url, served = eurostat
    statuses = (
        f"<a:status><b:status>{s}</b:status></a:status>" for s in ("PROCESSING", "AVAILABLE")
    )
    served["/1.0/async/status/12-ab"] = list(statuses)
    served["/1.0/async/data/12-ab"] = victims = served["tran_sf_railvi"]
    served["tran_sf_railvi"] = ["<env:Body><queued><id>12-ab</id></queued></env:Body>", victims]
    files = railcst(
        "download", "eurostat", "--base-url", url, "-o", tmp_path / "all"
    ).stdout.split()
    assert railcst("convert", *files).stdout.splitlines()[1] == (
        "QM,2020,1,,,,,,,,,,,,7,,,9000000,8000000,1270500000,,600"
    )
    del served["rail_if_tracks"]
    failed = railcst("download", "eurostat", "--base-url", url, "-o", tmp_path / "none", expect=3)
    assert "rail_if_tracks: the server answered 404" in failed.stderr
    assert not (tmp_path / "none").exists()
