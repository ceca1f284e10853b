"""The scaling benchmarks that `make scaling` runs."""
