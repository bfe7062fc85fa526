"""Processes that grade in parallel: a local pool, or a Dask cluster."""
