site_name: spanlife
strict: true
use_directory_urls: false  # So that the pages open from a folder. The search needs `mkdocs serve`.
exclude_docs: tools/
extra_css: [site.css]

theme:
  name: material
  font: false  # Nothing is fetched.
  features: [navigation.sections, content.code.copy]

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            docstring_style: google
            docstring_section_style: list
            heading_level: 3
            show_bases: false
            separate_signature: true
            show_signature_annotations: false
            merge_init_into_class: true
            members_order: source
            filters: ["!^_"]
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
      - Python:
          - python.md
          - python/assessing.md
          - python/bridges.md
          - python/welds.md
          - python/traffic.md
          - python/fatigue.md
          - python/finite-elements.md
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
