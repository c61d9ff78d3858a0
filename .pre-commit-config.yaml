# The tools are those of the project's own environment, so activate .venv before committing.
repos:
  - repo: local
    hooks:
      - id: ruff-check
        name: ruff check
        entry: ruff check --fix --force-exclude
        language: system
        types: [python]
      - id: ruff-format
        name: ruff format
        entry: ruff format --force-exclude
        language: system
        types: [python]
      - id: layers
        name: import-linter
        entry: lint-imports
        language: system
        files: ^(shepard_gui/|pyproject\.toml)
        pass_filenames: false
      - id: mypy
        name: mypy
        entry: mypy
        language: system
        files: ^shepard_gui/
        pass_filenames: false
