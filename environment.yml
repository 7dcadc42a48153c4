# Versions are stated once, in pyproject.toml and constraints.txt.
name: koon
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - --constraint constraints.txt
      - --editable .[lab]
