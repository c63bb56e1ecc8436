"""Maps work over the shards of a corpus: in this process, on local cores, or on a cluster."""
