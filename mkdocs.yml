# `make docs` builds the manual into build/site.
site_name: agony-rs
site_dir: build/site
strict: true
use_directory_urls: false
hooks: [docs/site/pages.py]
exclude_docs: /site/

nav:
  - Home: index.md
  - tutorial.md
  - igraph.md
  - leaderboard.md
  - page.md
  - command-line.md
  - Your data: [files.md, inputs.md]
  - Ranking: [choosing-a-method.md, settings.md, model.md, change-points.md]
  - Results: [reading-results.md, uncertainty.md, tests-and-measures.md, plots.md]
  - Looking up: [interface.md, reference.md, upgrading.md]
  - The tool: [quality.md, performance.md, precision.md, solver.md]

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false
  features: [navigation.sections, navigation.footer, content.code.copy]

markdown_extensions:
  - pymdownx.superfences
  - toc: { permalink: true }

plugins:
  - search
  - offline # Search then works without a server.
  - mkdocstrings:
      handlers:
        python:
          paths: [python]
          options:
            docstring_style: numpy
            docstring_section_style: list
            docstring_options: { warn_missing_types: false }
            filters: ["!^_"]
            inherited_members: true
            show_bases: false
            show_source: false
            show_root_heading: true
            show_root_full_path: false
            separate_signature: true
