"""passus reads Parquet in every codec and type that Arrow writes, and Arrow reads and rewrites passus's own."""

import json
import os
import subprocess
import tempfile
import unittest
from decimal import Decimal
from pathlib import Path

import numpy
import pandas
import pyarrow as arrow
from numpy.testing import assert_allclose
from pyarrow import parquet

# More rows than passus reads at once, of three people at 10 frames a second.
FRAMES = numpy.repeat(numpy.arange(1500), 3)
IDS = numpy.tile([1, 2, 200], 1500)
PLAIN = {"id": IDS, "t": FRAMES / 10, "x": FRAMES / 8 - 20, "y": IDS / 4}
PER_SECOND = {"ms": 10**3, "us": 10**6, "ns": 10**9}


def ticks(unit, start=0):
    return start * PER_SECOND[unit] + FRAMES * (PER_SECOND[unit] // 10)


class Parquet(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterClassContext(tempfile.TemporaryDirectory()))
        self.file = self.folder / "in.parquet"

    def convert(self, *flags, to="out.csv"):
        command = [os.environ["PASSUS"], "convert", self.file, self.folder / to, "--json", *flags]
        return json.loads(subprocess.run(command, check=False, capture_output=True).stdout)

    def assert_reads(self, *flags, expected=PLAIN):
        reply = self.convert(*flags)
        self.assertNotIn("error", reply)
        found = pandas.read_csv(self.folder / "out.csv")
        assert_allclose(found[list(expected)], pandas.DataFrame(expected), rtol=0, atol=1e-9)
        return reply["warnings"]

    def write(self, columns=None, **options):
        parquet.write_table(arrow.table(PLAIN | (columns or {})), self.file, **options)

    def test_every_codec_and_layout(self):
        for codec in ["none", "snappy", "gzip", "brotli", "lz4", "zstd"]:
            for options in [{}, {"data_page_version": "2.0", "row_group_size": 1000, "data_page_size": 512}]:
                with self.subTest(codec=codec, **options):
                    self.write(compression=codec, **options)
                    self.assertEqual(self.assert_reads(), [])

    def test_durations_and_elapsed_times_keep_their_zero(self):
        later = PLAIN | {"t": PLAIN["t"] + 7}
        for unit in PER_SECOND:
            clock = arrow.time32 if unit == "ms" else arrow.time64
            for kind in [arrow.duration(unit), arrow.timestamp(unit), clock(unit)]:
                with self.subTest(kind=kind):
                    self.write({"t": arrow.array(ticks(unit, 7).astype(f"int{kind.bit_width}"), kind)})
                    self.assertEqual(self.assert_reads(expected=later), [])
        self.write({"t": arrow.array(FRAMES, arrow.duration("s"))})
        self.assert_reads(expected=PLAIN | {"t": FRAMES})
        self.write({"t": arrow.array(ticks("ns"), arrow.duration("ns"))}, store_schema=False)
        self.assertIn("t_ns", self.convert()["error"])

    def test_dates_and_times_of_day_count_from_the_earliest(self):
        dates = [(unit, zone, {}) for unit in PER_SECOND for zone in [None, "Asia/Tokyo"]]
        for unit, zone, options in [*dates, ("ns", None, {"use_deprecated_int96_timestamps": True})]:
            with self.subTest(unit=unit, zone=zone, **options):
                self.write({"t": arrow.array(ticks(unit, 1_700_006_390), arrow.timestamp(unit, zone))}, **options)
                self.assertIn("23:59:50", self.assert_reads()[0])
        for start in [14 * 3600, 86_390]:
            self.write({"t": arrow.array(ticks("us", start) % (86_400 * 10**6), arrow.time64("us"))})
            self.assertIn("times of day", self.assert_reads()[0])

    def test_numbers_of_every_type(self):
        def decimals(kind):
            return {key: arrow.array([Decimal(str(value)) for value in PLAIN[key]], kind) for key in PLAIN}

        for columns, options in [
            (decimals(arrow.decimal128(7, 3)), {"store_decimal_as_integer": True}),
            (decimals(arrow.decimal128(15, 6)), {"store_decimal_as_integer": True}),
            (decimals(arrow.decimal128(38, 18)), {}),
            (decimals(arrow.decimal256(50, 20)), {}),
            ({key: PLAIN[key].astype("f4") for key in PLAIN}, {}),
            ({"id": IDS.astype("u1"), "y": PLAIN["y"].astype("f2")}, {}),
            ({"id": arrow.array(IDS.astype(str)).dictionary_encode(), "t": PLAIN["t"].astype(str)}, {}),
            ({"notes": [[1, 2]] * len(IDS), "day": arrow.array(FRAMES.astype("i4"), arrow.date32())}, {}),
        ]:
            with self.subTest(types=arrow.table(columns).schema.types):
                self.write(columns, **options)
                self.assertEqual(self.assert_reads(), [])
        self.write({"id": (IDS + 4_000_000_000).astype("u4")})
        self.assertIn("4000000001", self.assert_reads(expected={key: PLAIN[key] for key in "txy"})[0])

    def test_nulls_are_counted(self):
        missing = {key: numpy.arange(len(IDS)) == len(IDS) - place for place, key in enumerate(["id", "t", "x"], 1)}
        self.write({key: arrow.array(PLAIN[key], mask=mask) for key, mask in missing.items()}, compression="zstd")
        warnings = self.assert_reads(expected={key: values[:-3] for key, values in PLAIN.items()})
        self.assertEqual(warnings, ["left out 3 rows with a missing value"])

    def test_an_index_of_pandas_may_hold_the_id_or_the_time(self):
        table = pandas.DataFrame(PLAIN)
        for indexed in [
            table.set_index(["id", "t"]),
            table.drop(columns="t").set_index(pandas.to_timedelta(ticks("ms"), unit="ms")),
        ]:
            indexed.to_parquet(self.file)
            self.assert_reads("--unit", "m")
        alone = table[table.id == 1]
        alone.drop(columns="t").set_index(pandas.RangeIndex(len(alone), name="frame")).to_parquet(self.file)
        self.assert_reads("--unit", "m", "--fps", "10", expected=alone.to_dict("list"))

    def test_our_own_file_may_be_rewritten_with_its_metadata(self):
        self.write()
        self.convert(to="ours.parquet")
        ours = parquet.ParquetFile(self.folder / "ours.parquet")
        self.assertIn(b"passus.fps", ours.metadata.metadata)
        table = ours.read().replace_schema_metadata(ours.metadata.metadata)
        parquet.write_table(table.slice(0, 300), self.file, compression="zstd")
        self.assertEqual(self.assert_reads(expected={key: values[:300] for key, values in PLAIN.items()}), [])
