site_name: spanlife
strict: true
use_directory_urls: false  # So that the site opens from a folder, with no server.
exclude_docs: tools/
hooks: [docs/tools/site.py]

theme:
  name: material
  font: false  # Nothing is fetched.
  features: [navigation.sections, content.code.copy]

plugins:
  - search
  - offline
  - mkdocstrings:
      handlers:
        python:
          options:
            docstring_style: google
            show_root_heading: true
            show_root_full_path: false
            show_source: false

markdown_extensions: [tables, pymdownx.superfences, pymdownx.highlight, toc]

validation:
  anchors: warn
  omitted_files: warn

nav:
  - index.md
  - gallery.md
  - Tutorials: [tutorial.md, tutorial-own-model.md, tutorial-old-bridge.md]
  - How to:
      - case-files.md
      - assess.md
      - bridges.md
      - steel-bridges.md
      - drafting.md
      - decks.md
      - nastran-and-ansys.md
      - check-a-welded-detail.md
      - composite.md
      - records.md
      - calibration.md
      - us-units.md
      - report.md
      - views.md
      - clusters.md
  - Reference:
      - case-keys.md
      - flags.md
      - python.md
      - results.md
      - details.md
      - standards.md
      - glossary.md
      - architecture.md
  - Methods and evidence:
      - welds.md
      - code-check.md
      - corrections.md
      - bands.md
      - traffic.md
      - dynamics.md
      - submodels.md
      - fatigue.md
      - crack-growth.md
      - concrete.md
      - reliability.md
      - finite-elements.md
      - verification.md
      - alcacer.md
      - measured-truss.md
      - performance.md
