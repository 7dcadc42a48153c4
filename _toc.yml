format: jb-book
root: book/index
parts:
  - caption: Getting started
    chapters:
      - file: notebooks/01-introduction
      - file: notebooks/02-primer
  - caption: The paper
    chapters:
      - file: notebooks/03-model
      - file: notebooks/04-exact
      - file: notebooks/05-approximation
      - file: notebooks/06-accuracy
      - file: notebooks/07-greedy
      - file: notebooks/08-case-study
      - file: notebooks/09-prices-and-times
      - file: notebooks/10-simulation
      - file: notebooks/11-conclusions
      - file: notebooks/12-replication
  - caption: Beyond the paper
    chapters:
      - file: notebooks/13-refined
      - file: notebooks/14-optimal
      - file: notebooks/15-large-chains
      - file: notebooks/16-scale
      - file: notebooks/17-time
      - file: notebooks/18-your-plant
  - caption: Manual
    chapters:
      - file: book/manual/building
      - file: book/manual/parts-tables
      - file: book/manual/commands
      - file: book/manual/teaching
      - file: book/manual/limits
      - file: book/manual/api
      - file: book/manual/benchmarks
  - caption: Reference
    chapters:
      - file: book/notation
      - file: book/bibliography
      - file: book/versions
