site_name: anticipo
site_dir: build/site
exclude_docs: hooks.py
hooks: [docs/hooks.py]
theme:
  name: material
  font: false
  features: [content.code.copy, navigation.sections]
validation:
  anchors: warn
  omitted_files: warn
  unrecognized_links: warn
markdown_extensions: [pymdownx.superfences]
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [build/sources]
          options:
            docstring_options: { warn_missing_types: false, warnings: false }
            filters: ["!^_"]
            separate_signature: true
            show_root_heading: true
            show_source: false
nav:
  - index.md
  - Dispatching:
      [backtests.md, report.md, live.md, input.md, tables.md, travel.md, traffic.md, model.md]
  - Research: [routing.md, waves.md, packets.md, instances.md, studies.md, paper.md]
  - Other problems: [static.md, your-own-problem.md]
  - Figures: [benchmarks.md, reproduction.md]
  - The package: [compiling.md, upgrading.md, architecture.md, api.md, reference.md]
