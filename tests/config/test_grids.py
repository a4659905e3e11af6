import numpy as np
import pytest
import rasterio
from models.flows import ascii_grid, site_of, valley
from pytest import approx

from pipehazard.config import InputError, load_study
from pipehazard.config.grids import read_grid
from pipehazard.workflow.planning import plan_study

ROWS = valley(12, 8)
TEXT = ascii_grid(ROWS)
PLACED = (
    "release={x: 402010 m, y: 5120018 m, length: 8 m, width: 6 m, depth: 1 m}",
    "routes=[{origin: 20 m, angle: 90 deg}]",
)


def tiff(path, rows=ROWS, crs="EPSG:32632", place=(1, 0, 402_000, 0, -1, 5_120_008), bands=1, **options):
    shape = {"height": len(rows), "width": rows.shape[1], "count": bands, "dtype": rows.dtype}
    with rasterio.open(path, "w", "GTiff", crs=crs, transform=rasterio.Affine(*place), **shape, **options) as file:
        file.write(np.array([rows] * bands))
    return path


def test_a_grid_is_the_same_however_it_was_saved(tmp_path):
    centred = TEXT.replace("xllcorner 402000.0", "XLLCENTER\t402000.5").replace(
        "yllcorner 5120000.0", "YLLCENTER 5120000.5"
    )
    header, _, body = TEXT.partition("-9999\n")
    texts = [TEXT.encode(), centred.encode("utf-16"), TEXT.replace(".", ",").replace("\n", "\r\n").encode("utf-8-sig")]
    files = [
        tiff(tmp_path / "a.tif", compress="lzw"),
        tiff(tmp_path / "b.dat", ROWS[::-1], place=(1, 0, 402e3, 0, 1, 512e4)),
    ]
    for number, text in enumerate([*texts, f"{header}-9999\n{body.replace(' ', chr(10))}".encode()]):
        files.append(tmp_path / f"{number}.asc")
        files[-1].write_bytes(text)
    grids = [read_grid(file) for file in files]
    assert len({grid.fingerprint for grid in grids}) == 1
    assert (grids[0].elevation[0, -1], grids[0].corner) == (ROWS[0, 0], (402_000, 5_120_000))


def test_a_grid_in_feet_must_say_what_its_elevations_are_in(tmp_path):
    file = tiff(tmp_path / "a.tif", crs="EPSG:2229")
    with pytest.raises(InputError, match=r"terrain\.elevation_unit"):
        read_grid(file)
    assert read_grid(tiff(tmp_path / "b.tif", crs="EPSG:26910+6360")).elevation.max() == approx(0.3048006 * ROWS.max())
    (tmp_path / "c.asc").write_text(TEXT)
    (tmp_path / "c.prj").write_text("Projection    STATEPLANE\nUnits         FEET\nZunits        METERS\n")
    assert (older := read_grid(tmp_path / "c.asc")).cell == (0.3048, 0.3048) and older.elevation.max() == ROWS.max()
    found = read_grid(file, None, "ft")
    assert found.cell == approx((0.3048006, 0.3048006)) and found.elevation.max() == approx(0.3048 * ROWS.max())


@pytest.mark.parametrize(
    ("cause", "write"),
    [
        (
            "no data in 1 of its cells, the first at x = 402000.5, y = 5120007.5",
            TEXT.replace(str(ROWS[0, 0]), "-9999", 1),
        ),
        ("has holes", lambda path: tiff(path, np.where(ROWS > 920, 0, ROWS), nodata=0)),
        ("has holes", lambda path: tiff(path, np.where(ROWS > 920, -32768, ROWS).astype("int16"))),
        ("seems to be in degrees", ascii_grid(ROWS, (11.2, 46.5), 0.000278)),
        ("is in degrees", lambda path: tiff(path, crs="EPSG:4326", place=(0.1, 0, 11, 0, -0.1, 46))),
        ("Web Mercator", lambda path: tiff(path, crs="EPSG:3857")),
        ("turned against its axes", lambda path: tiff(path, place=(1, 0.2, 0, 0.2, -1, 0))),
        ("has 3 bands", lambda path: tiff(path, bands=3)),
        ("is damaged", lambda path: path.write_bytes(tiff(path).read_bytes()[:500])),
        ("cut short", TEXT[:-30]),
        ("lacks cellsize", TEXT.replace("cellsize", "size")),
        ("not a number: 'x'", TEXT + " x"),
        ("needs from 3 by 3", TEXT.replace("ncols 12", "ncols 1000000000")),
    ],
)
def test_a_grid_that_cannot_be_used_is_refused_with_its_cause(tmp_path, cause, write):
    write(tmp_path / "grid") if callable(write) else (tmp_path / "grid").write_text(write)
    with pytest.raises(InputError, match=cause):
        read_grid(tmp_path / "grid")


@pytest.fixture
def on_a_grid(tmp_path):
    (tmp_path / "valley.asc").write_text(ascii_grid(valley()))
    return (f"terrain={{file: {tmp_path / 'valley.asc'}}}", *PLACED)


@pytest.mark.parametrize("cell", ["1 m", "0.4 m", "2.5 m"])
def test_a_release_has_its_volume_and_the_ground_its_shape_on_any_mesh(on_a_grid, cell):
    site = site_of("debris-flow-quick", *on_a_grid, f"mesh.cell={cell}")
    x = np.linspace(6, 14, 200)
    assert site.column.sum() * site.terrain.cell**2 == approx(
        48 * np.hypot(1, 25 / 18 * np.exp(-x / 18)).mean(), rel=0.01
    )
    at = site.terrain.sampler(np.array([[402_030.0, 5_120_025.0]])) @ site.terrain.elevation.ravel()
    assert at[0] == approx(900 + 25 * np.exp(-30 / 18) + 0.004 * 49, abs=0.03)
    assert site.axis.direction == approx(0, abs=0.01)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ("release.x=10 m", "release lies outside the grid, which has x from 402000 to 402060 m"),
        ("release.x=402001 m", "partly outside"),
        ("routes=[{origin: 70 m, angle: 90 deg}]", 'route "70 m, 90 deg" misses the terrain'),
        ("routes=[{name: B, points: [[0 m, 0 m], [9 m, 9 m]]}]", 'route "B" misses'),
        ("routes=[{origin: 70 m}]", "needs an origin and an angle"),
        ("release.y=null", "needs x, y, length and width"),
        ("mesh.cell=8 m", "covers under two cells"),
        ("mesh.cell=1 mm", "60,000 by 40,000 cells"),
        ("map.furthest=90 m", "between 0 and 50 m"),
        ("pipe.wall_loss=10 mm", "pipe.wall is 9.5 mm"),
        (
            "release={depth: 1 m, outline: [[402005 m, 5120005 m], [402015 m, 5120015 m], "
            "[402015 m, 5120005 m], [402005 m, 5120016 m]]}",
            "cross",
        ),
    ],
)
def test_a_site_that_cannot_be_is_refused_before_any_job(on_a_grid, change, cause):
    with pytest.raises(InputError, match=cause):
        plan_study(load_study("debris-flow-quick", [*on_a_grid, change]))
