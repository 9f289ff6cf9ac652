version: "2"
linters:
  default: standard
  enable: [revive, errorlint, unconvert]
  settings:
    revive:
      rules:
        - name: exported
        - name: package-comments
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
