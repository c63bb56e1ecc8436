import pytest

from treetools.sharding import mapping


@pytest.fixture
def small_shards(monkeypatch):
    monkeypatch.setattr(mapping, "LIGHT_SHARD", 8)
    monkeypatch.setattr(mapping, "HEAVY_SHARD", 8)
