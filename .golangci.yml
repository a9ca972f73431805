version: "2"
linters:
  default: standard
  enable:
    - errorlint
    - misspell
    - nilerr
    - revive
    - unconvert
    - unparam
  settings:
    errcheck:
      # Output goes through a buffered writer whose Flush reports the first error.
      exclude-functions:
        - fmt.Fprint
        - fmt.Fprintf
        - fmt.Fprintln
        - (*bufio.Writer).Write
        - (*bufio.Writer).WriteByte
        - (*bufio.Writer).WriteRune
        - (*bufio.Writer).WriteString
  exclusions:
    rules:
      # avo is meant to be dot-imported, so that a generator reads like assembly.
      - path: asmgen/
        linters: [revive]
        text: dot-imports
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
