"""Writes the two inspection lists of line-quick. Nothing in them was measured."""

import csv
from pathlib import Path

import numpy as np

FOLDER = Path(__file__).parents[1] / "config" / "studies" / "line-quick"
HEADINGS = ["Log distance [m]", "Feature type", "Joint", "Wall thickness [mm]", "Peak depth [%]", "Length [mm]"]
HEADINGS += ["Width [mm]", "Clock [hh:mm]", "Surface", "Comment"]
LENGTH, WET_GROUND, HEAVY_WALL = 8000, (900, 2350, 4400, 5150, 6900), (6400, 6600)
SHALLOWEST = 10  # That a tool lists, in per cent of the wall.


def main() -> None:
    draw = np.random.default_rng(8)
    joints = np.where(draw.random(800) < 0.06, draw.uniform(3, 10, 800), draw.normal(12, 0.25, 800))
    welds = np.concatenate([[0], np.cumsum(joints)])
    welds = welds[welds < LENGTH]
    places = np.concatenate([draw.uniform(5, LENGTH - 20, 150), *(draw.normal(at, 70, 40) for at in WET_GROUND)])
    hours = np.where(draw.random(len(places)) < 0.7, draw.normal(6, 1.3, len(places)), draw.uniform(0, 12, len(places)))
    neighbours = draw.choice(len(places), 50, replace=False)
    places, hours = (
        np.append(places, places[neighbours] + draw.uniform(0.08, 0.2, 50)),
        np.append(hours, hours[neighbours]),
    )
    count = len(places)
    rates = draw.lognormal(np.log(0.08), 0.45, count)  # mm/year
    depths, lengths = rates * draw.uniform(14, 34, count), draw.lognormal(np.log(45), 0.7, count)
    widths = lengths * draw.lognormal(0, 0.35, count)

    def wall(at: float) -> float:
        return 12.7 if HEAVY_WALL[0] <= welds[np.searchsorted(welds, at, "right") - 1] < HEAVY_WALL[1] else 9.5

    for year, slip, offset in ((2018, 1.004, 3.2), (2024, 1.0, 0.0)):
        rows = [[at, "Girth weld", wall(at), "", "", "", "", "", ""] for at in welds]
        rows += [[3120.4, "Dent", 9.5, "", 310, 240, "11:40", "", "1.8 % of the diameter"]]
        for at, hour, rate, depth, length, width in zip(places, hours, rates, depths, lengths, widths, strict=True):
            read = round(100 * (depth - rate * (2024 - year)) / wall(at) + draw.normal(0, 3.9))
            sizes = [max(6, round(size + draw.normal(0, 5))) for size in (length - (2024 - year), width)]
            whole, minutes = divmod(round(60 * hour + draw.normal(0, 6)) % 720, 60)
            note = "near weld" if np.abs(welds - at).min() < 0.15 else ""
            if read >= SHALLOWEST:
                rows.append([at, "Metal loss", wall(at), read, *sizes, f"{whole or 12}:{minutes:02}", "External", note])
        with (FOLDER / f"run-{year}.csv").open("w", newline="", encoding="utf-8") as file:
            writer = csv.writer(file, lineterminator="\n")
            writer.writerows([[f"A made-up pipe tally of {year}"], HEADINGS])
            for at, kind, *rest in sorted(rows, key=lambda row: row[0]):
                writer.writerow([f"{at * slip + offset:.3f}", kind, 10 * np.searchsorted(welds, at, "right"), *rest])


if __name__ == "__main__":
    main()
