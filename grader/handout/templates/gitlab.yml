# Runs the public cases on every push. The report appears in the pipeline's Tests tab.
self-check:
  image: python:3.12-slim
  timeout: 15 minutes
  script:
    - python -m pip install -r requirements.txt
    - python check.py --junit junit.xml --fail-under 100
  artifacts:
    when: always
    reports:
      junit: junit.xml
