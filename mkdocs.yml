# python scripts/make_manual.py builds it in out/manual. It works from disk, and asks the network for nothing.
site_name: Shepard
docs_dir: !ENV [MANUAL_SOURCE, docs]
site_dir: out/manual
strict: true
validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn
theme:
  name: material
  font: false
  logo: site/shepard.svg
  favicon: site/shepard.svg
  features: [navigation.sections, navigation.footer, content.code.copy]
  palette:
    - { media: "(prefers-color-scheme: light)", scheme: default, primary: black }
    - { media: "(prefers-color-scheme: dark)", scheme: slate, primary: black }
plugins: [meta, search, offline]
extra:
  generator: false
  polyfills: [site/iframe-worker.js]
extra_css: [site/manual.css]
markdown_extensions: [pymdownx.highlight, pymdownx.superfences]
not_in_nav: gallery/*.md
nav:
  - README.md
  - install.md
  - Tutorial: tutorial.md
  - gallery/README.md
  - Explanations:
      - guide/p-and-r.md
      - guide/methods.md
      - guide/trust.md
      - guide/amounts.md
      - guide/fields.md
      - guide/reading.md
      - guide/tables.md
      - guide/time.md
      - guide/earth.md
      - guide/pictures.md
      - guide/glossary.md
  - Reference:
      - reference/window.md
      - reference/formats.md
      - reference/scripts.md
      - reference/flags.md
      - reference/python.md
      - reference/rules.md
      - performance.md
      - architecture.md
