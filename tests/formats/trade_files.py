"""One invented survey, written as the instruments and portals of many trades export theirs."""

from dataclasses import dataclass, field

import numpy as np

_RANDOM = np.random.default_rng(7)
_COUNT = 24
#: Scattered places; six stations with four levels each; a walk with a GPS; and a cloud in 3D.
PLACES = _RANDOM.uniform((14.1, 45.6, 0, 5), (15.4, 46.5, 0, 40), (_COUNT, 4)).round(5)
CASTS = np.column_stack([PLACES[:6, :2].repeat(4, axis=0), [5, 20, 55, 110] * 6, PLACES[:, 3]])
WALK = np.column_stack(
    [14.5 + np.arange(_COUNT) % 12 * 1e-5, 46 + np.arange(_COUNT) // 12 * 2e-3, PLACES[:, 2:]]
)
CLOUD = _RANDOM.uniform(0, (2, 3, 1, 300), (_COUNT, 4)).round(4)
WALK = WALK.round(6)


def in_metres(points):
    return np.column_stack(
        [((points[:, :2] - (14, 45)) * 9000 + (450_000, 5_090_000)).round(2), points[:, 2:]]
    )


PLOTS, HOLES = in_metres(PLACES), in_metres(CASTS)


@dataclass
class Export:
    """`row` is a format string over x, y, z, v, the row n, its station s and an unrelated number r."""

    points: np.ndarray
    head: str
    row: str
    foot: str = ""
    options: dict = field(default_factory=dict)
    #: The doubts that the file deserves.
    doubts: tuple = ()

    @property
    def text(self):
        stations = {place: s for s, place in enumerate(dict.fromkeys(map(tuple, self.points[:, :2])), 1)}
        rows = [
            self.row.format(**_fields(n, x, y, z, v), s=stations[x, y])
            for n, (x, y, z, v) in enumerate(self.points.tolist(), 1)
        ]
        return "\n".join(filter(None, [self.head, *rows, self.foot])) + "\n"


def _fields(n, x, y, z, v):
    angles = {}
    for name, angle in (("x", x), ("y", y)):
        degrees, minutes = divmod(angle * 60, 60)
        angles |= {
            f"{name}d": int(degrees),
            f"{name}m": minutes,
            f"{name}i": int(minutes),
            f"{name}s": minutes % 1 * 60,
        }
    commas = {
        f"{name}c": str(number).replace(".", ",") for name, number in zip("xyzv", (x, y, z, v), strict=True)
    }
    others = {"r": n * 37 % 23 + n * 11 % 7 / 10, "ground": 300 + n / 20, "top": z - 2.5, "bottom": z + 2.5}
    return {"n": n, "x": x, "y": y, "z": z, "v": v, "id": 7100 + 13 * n, **angles, **commas, **others}


EXPORTS = {
    "NMEA sentences of a GPS": Export(
        PLACES,
        "",
        "$GPGGA,1235{n:02},{yd:02}{ym:07.4f},N,{xd:03}{xm:07.4f},E,1,08,0.9,{v},M,46.9,M,,*47",
        options={"value": 10},
    ),
    "Sea-Bird cast": Export(
        CASTS,
        "* Sea-Bird SBE 9 Data File:\n* System UTC = Jul 15 2024 10:02:11\n# nquan = 6\n# nvalues = 24\n"
        "# name 0 = scan: Scan Count\n# name 1 = latitude: Latitude [deg]\n# name 2 "
        "= longitude: Longitude [deg]\n"
        "# name 3 = prDM: Pressure, Digiquartz [db]\n# name 4 = t090C: Temperature [ITS-90, deg C]\n"
        "# name 5 = flag:  0.000e+00\n# span 0 = 1, 24\n# bad_flag = -9.990e-29\n*END*",
        "{id:11} {y:10} {x:10} {z:10.3f} {v:10}  0.000e+00",
    ),
    "Campbell logger on a cart": Export(
        WALK,
        '"TOA5","Cart","CR1000","4711","CR1000.Std.32","CPU:cart.CR1","2210","Fast"\n'
        '"TIMESTAMP","RECORD","BattV","Lat_deg","Lat_min","Lon_deg","Lon_min","CO2"\n'
        '"TS","RN","Volts","deg","min","deg","min","ppm"\n"","","Smp","Smp","Smp","Smp","Smp","Avg"',
        '"2024-07-15 10:00:{n:02}",{id},12.{r:02.0f},{yd},{ym:.6f},{xd},{xm:.6f},{v}',
    ),
    "ICARTT flight": Export(
        CLOUD * (1, 1, 9000, 1) + (14, 45, 0, 0),
        "15, 1001\nA, B\nAn institute\nOzone monitor\nA campaign\n1, 1\n2024, 07, 15, 2024, 08, 01\n1\n"
        "Start_UTC, seconds\n4\n1, 1, 1, 1\n-9999, -9999, -9999, -9999\n0\n1\n"
        "Start_UTC, Latitude, Longitude, GPS_Altitude, O3_ppbv",
        "{id}, {y}, {x}, {z}, {v}",
        options={"z": "GPS_Altitude"},
    ),
    "PANGAEA": Export(
        CASTS,
        "/* DATA DESCRIPTION:\nCitation:\tA cruise (2024): Bottles\n"
        "Coverage:\tMEDIAN LATITUDE: 46.0 * MEDIAN "
        "LONGITUDE: 14.7\nSize:\t24 data points\n*/\nEvent\tDate/Time\tLatitude\tLongitude\tElevation [m]\t"
        "Depth water [m]\tDIC [µmol/kg]",
        "PS1/{s}-1\t2024-07-0{s}T10:00\t{y}\t{x}\t-{s}210\t{z}\t{v}",
    ),
    "air quality, daily summary": Export(
        PLACES,
        '"State Code","County Code","Site Num","Parameter Code","POC","Latitude","Longitude","Datum",'
        '"Parameter Name","Date Local","Units of Measure","Observation Count","Observation Percent",'
        '"Arithmetic Mean","1st Max Value","1st Max Hour","AQI"',
        '"01","003","{n:04}","44201",1,{y},{x},"NAD83","Ozone","2024-07-15","Parts '
        'per million",{r:.0f},100.0,'
        "{v},{r},9,{r:.0f}",
    ),
    "water quality portal": Export(
        PLACES,
        "ActivityStartDate,ActivityDepthHeightMeasure/MeasureValue,ActivityDepthHeightMeasure/MeasureUnitCode,"
        "MonitoringLocationIdentifier,ActivityLocation/LatitudeMeasure,ActivityLocation/LongitudeMeasure,"
        "CharacteristicName,ResultMeasureValue,ResultMeasure/MeasureUnitCode,USGSPCode",
        "2024-07-15,0.5,m,W-{n},{y},{x},Nitrate,{v},mg/l as N,00618\n"
        "2024-07-15,0.5,m,W-{n},{y},{x},Specific conductance,{id},uS/cm @25C,00095",
        doubts=("mixed-quantities",),
    ),
    "earthquake catalogue": Export(
        CLOUD * (1, 1, 30, 0.02) + (14, 45, 0, 0),
        "time,latitude,longitude,depth,mag,magType,nst,gap,dmin,rms,net,id,place,type,depthError",
        "2024-07-15T10:{n:02}:11.120Z,{y},{x},{z},{v},ml,{n},{r},0.1,0.2,xx,xx{id},"
        '"{n} km NE of A, B",earthquake,{r}',
    ),
    "yield monitor": Export(
        WALK,
        "Longitude,Latitude,Field,Obj. Id,Distance(ft),Track(deg),Duration(s),"
        "Elevation(ft),Yld Mass(Dry)(lb/ac)",
        "{x},{y},North 40,{n},6.{r:02.0f},{r},1,{ground},{v}",
        options={"value": "Yld Mass"},
    ),
    "conductivity meter on a walk": Export(
        WALK,
        "Latitude\tLongitude\tAltitude\tTime\tCond.1[mS/m]\tInph.1[ppt]",
        "{y}N\t{x}E\t{ground}\t10:02:{n:02}.40\t{v}\t{r}",
    ),
    "magnetometer": Export(
        PLOTS,
        "         X           Y     TOP_RDG  BOTTOM_RDG        TIME      DATE  LINE  MARK",
        "{x:10} {y:11} {v:11} {r:11.2f} 10:02:{n:02}.40  07/15/24     1     0",
    ),
    "resistivity model": Export(
        HOLES * (1, 1, -1, 1),
        "/Name of survey is A\n/Number of blocks is 24\n/   X   Y   Elevation   Resistivity   Conductivity",
        "  {x}  {y}  {z}  {v}  {r}",
        "/\n/Percent RMS error for this model is 2.31",
    ),
    "total station, northing first": Export(
        PLOTS[:, [1, 0, 2, 3]], "", "{n},{x},{y},{v},TOPO", doubts=("northing-first",)
    ),
    "survey controller": Export(
        PLOTS, "Point ID,Northing,Easting,Elevation,Code,Description", "{id},{y},{x},{v},{s},kerb"
    ),
    "open data portal": Export(
        PLACES, "Site Name,Reading,Location", 'Park {n},{v},"({y}, {x})"', doubts=("pair-order",)
    ),
    "Earth Engine": Export(
        PLACES,
        "system:index,NDVI,.geo",
        '0_{n},{v},"{{""geodesic"":false,""type"":""Point"",""coordinates"":[{x},{y}]}}"',
    ),
    "GIS layer with heights": Export(HOLES, "WKT,fid,Cu", '"POINT Z ({x} {y} {z})",{n},{v}'),
    "climate data online": Export(
        PLACES,
        '"STATION","NAME","LATITUDE","LONGITUDE","ELEVATION","DATE","PRCP","PRCP_ATTRIBUTES"',
        '"SI0000{id}","PLACE {n}, SI","{y}","{x}","{r}","2024-07-15","{v}",",,E,"',
    ),
    "Tecplot": Export(
        CLOUD, 'TITLE = "Duct"\nVARIABLES = "X", "Y", "Z", "Pressure"\nZONE I=24, F=POINT', "{x} {y} {z} {v}"
    ),
    "COMSOL": Export(
        CLOUD,
        "% Model:   duct.mph\n% Dimension:   3\n% Nodes:   24\n% x      y      z      T (K) @ t=10",
        "{x}   {y}   {z}   {v}",
    ),
    "Fluent": Export(
        CLOUD,
        "nodenumber,    x-coordinate,    y-coordinate,    z-coordinate,     temperature",
        "{n:10}, {x:.9E}, {y:.9E}, {z:.9E}, {v:.9E}",
    ),
    "ParaView": Export(CLOUD, '"RTData","Points:0","Points:1","Points:2"', "{v},{x},{y},{z}"),
    "CloudCompare": Export(CLOUD, "//X Y Z R G B Scalar_field\n24", "{x} {y} {z} {n} {r:.0f} 7 {v}"),
    "LAMMPS dump": Export(
        CLOUD,
        "ITEM: TIMESTEP\n100\nITEM: NUMBER OF ATOMS\n24\nITEM: BOX BOUNDS pp pp pp\n"
        "0 2\n0 3\n0 1\nITEM: ATOMS id type x y z c_pe",
        "{n} 1 {x} {y} {z} {v}",
    ),
    "soil cores": Export(
        HOLES, "core,easting,northing,upper_cm,lower_cm,SOC", "C{s},{x},{y},{top},{bottom},{v}"
    ),
    "French groundwater portal": Export(
        PLACES,
        "code_bss;longitude;latitude;altitude;date_prelevement;code_param;nom_param;resultat;symbole_unite",
        "BSS{id};{xc};{yc};{r:.0f};15/07/2024;1340;Nitrates;{vc};mg(NO3)/L\n"
        "BSS{id};{xc};{yc};{r:.0f};15/07/2024;1303;Conductivité;{id};µS/cm",
        doubts=("mixed-quantities",),
    ),
    "handheld XRF": Export(
        PLOTS,
        "Reading No,Time,Type,Duration,Units,SAMPLE,Easting,Northing,Y,Y Error,Pb,Pb Error",
        "{id},7/15/2024 10:{n:02},Soil,30.{r:02.0f},ppm,S{n},{x},{y},{v},1.2,< LOD,{r}",
    ),
    "animal tracks": Export(
        PLACES,
        "event-id,visible,timestamp,location-long,location-lat,gps:hdop,external-temperature,tag-local-identifier",
        '19{id}0012,true,2024-07-15 10:{n:02}:00.000,{x},{y},{r},{v},"4711"',
    ),
    "AGS ground investigation": Export(
        PLOTS,
        '"GROUP","LOCA"\n"HEADING","LOCA_ID","LOCA_NATE","LOCA_NATN","LOCA_GL"\n"UNIT","","m","m","m"\n'
        '"TYPE","ID","2DP","2DP","2DP"',
        '"DATA","BH{n}","{x}","{y}","{v}"',
        doubts=("position-by-order",),
    ),
    "Japanese dose rates": Export(PLACES, "番号,測定日,緯度,経度,空間線量率", "{n},20240715,{y},{x},{v}"),
    "Polish soil survey": Export(
        PLACES, "Lp;Data;Długość;Szerokość;Próchnica", "{n};20240715;{xc};{yc};{vc}"
    ),
    "Finnish boreholes": Export(
        HOLES,
        "Tunnus;Vuosi;Itä;Pohjoinen;Syvyys;Pitoisuus",
        "R{s};2019;{xc};{yc};{zc};{vc}",
    ),
    "gazetteer in degrees, minutes and seconds": Export(
        PLACES,
        "Station,Lat D,Lat M,Lat S,NS,Long D,Long M,Long S,EW,Rain",
        "P{n},{yd},{yi},{ys:.3f},N,{xd},{xi},{xs:.3f},E,{v}",
    ),
    "field sheet with units in its cells": Export(
        HOLES, "Well,X,Y,Depth,Nitrate", "#{s}A,{x},{y},{z:.0f} m,{v} mg/L"
    ),
    "wafer map": Export(
        CLOUD * (100, 100, 0, 1),
        "Lot:,A17\nWafer:,3\n\nSite #,Die X (mm),Die Y (mm),Thickness (A),GOF",
        "{n},{x},{y},{v},0.99{n}",
    ),
    "logger with the clock first": Export(PLOTS, "", "17210{id}0 {x} {y} {v}"),
}
