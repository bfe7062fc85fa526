# Runs the public cases on every push. The report appears in the run's summary.
name: Self-check

on: [push, workflow_dispatch]

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    timeout-minutes: 15
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
          cache: pip
      - run: python -m pip install -r requirements.txt
      - run: python check.py --junit junit.xml --fail-under 100
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: junit
          path: junit.xml
