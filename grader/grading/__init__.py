"""From a submission and a key to a result. `pipeline.py` shows the whole flow."""
