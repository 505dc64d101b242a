"""What is kept between refreshes is used only if it is whole."""

import polars as pl

from rollbook.runner.store import Store, parquet


def test_no_flipped_byte_and_no_lost_file_goes_unnoticed(tmp_path):
    store, frame = Store(tmp_path), pl.DataFrame({"bore_mm": [40.0, 50.0]})
    store.put("key", {"parts": parquet(frame), "holes": parquet(frame.clear())}, {"makers": ["ACME"]})
    for path in list((tmp_path / "key").iterdir()):
        sound = path.read_bytes()
        for at in range(0, len(sound), 7):
            path.write_bytes(sound[:at] + bytes([sound[at] ^ 0x0C]) + sound[at + 1 :])
            assert not store.has("key")
        path.unlink()
        assert not store.has("key")
        path.write_bytes(sound)
    assert (store.has("key"), store.about("key")) == (True, {"makers": ["ACME"]})
    assert store.load("key")["parts"].equals(frame)


def test_tables_that_failed_their_checks_are_not_used_again(tmp_path):
    Store(tmp_path).put("key", {"parts": parquet(pl.DataFrame({"bore_mm": [-1]}))}, None)
    assert not Store(tmp_path).has("key")


def test_a_damaged_document_is_read_again(site):
    before = site.tables()
    damaged = next((site.project.state / "cache").glob("*/observations.parquet"))
    damaged.write_bytes(damaged.read_bytes()[:-100])
    site.write("decisions.toml", "")
    assert (site.refresh().documents_read, site.tables()) == (1, before)
