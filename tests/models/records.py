"""Small ground-motion files, with the quirks of the archives' own."""

from itertools import batched

import numpy as np

G = 9.80665
SAMPLES = np.round(0.3 * np.sin(0.37 * np.arange(203)) * np.hanning(205)[1:-1], 5)  # In g.


def _rows(values, form, width):
    return "".join("".join(format(value, form) for value in row) + "\n" for row in batched(values, width))


def peer(values=SAMPLES, direction="090", station="Mill Creek - Dam, Toe", holds="ACCELERATION", unit="G", count=None):
    return (
        f"PEER NGA STRONG MOTION DATABASE RECORD\nMade Up, 1/2/2003, {station}, {direction}\n"
        f"{holds} TIME SERIES IN UNITS OF {unit}\nNPTS=  {count or len(values)}, DT=   .0200 SEC,  -5 POLE @ .03 HZ\n"
    ) + _rows(values, "15.7E", 5).replace(" 0.", "  .")


def old_peer(values=SAMPLES):
    return (
        "PACIFIC ENGINEERING AND ANALYSIS STRONG-MOTION DATA\nMADE UP 01/02/03 0405, MILL CREEK, UP (STATION 12)\n"
        f"ACCELERATION TIME HISTORY IN UNITS OF G. FILTER POINTS: HP=0.1 Hz\n  {len(values)}   .02000   NPTS, DT\n"
    ) + _rows(values, "10.5f", 8)


def esm(values=SAMPLES, stream="HNE", holds="ACCELERATION"):
    header = {"EVENT_NAME": "MADE UP", "EVENT_ID": "X-1", "NETWORK": "XX", "STATION_CODE": "MILL", "LOCATION": ""}
    header |= {"SAMPLING_INTERVAL_S": "0.020000", "NDATA": len(values), "STREAM": stream, "UNITS": "cm/s^2"}
    header |= {"PGA_CM/S^2": "", "DATA_TYPE": holds, "USER5": ""}
    return "".join(f"{name}: {value}\n" for name, value in header.items()) + _rows(100 * G * values, ".6f", 1)


def smc(values=SAMPLES, from_up=90, azimuth=360, kind="2 CORRECTED ACCELEROGRAM", rate=50.0):
    integers, reals = np.full(48, -32768), np.full(50, 1.7e38)
    integers[[12, 13, 15, 16]], reals[1] = (from_up, azimuth, 2, len(values)), rate
    texts = [kind, "*", "MILL", "     2003  01  02    0405 Made Up", "*", f"station = Mill Creek  component= {azimuth}"]
    body = _rows(100 * G * values, "11.4E", 8).replace("E+0", "E+").replace("E-0", "E-")  # Fields that touch.
    return (
        "\n".join([*texts, *"*****", ""]) + _rows(integers, "10d", 8) + _rows(reals, "15.7E", 5) + "| 1 2\n|\n" + body
    )
