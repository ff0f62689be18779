version: "2"
run:
  allow-parallel-runners: true
linters:
  default: standard
  enable: [depguard, errorlint, gocognit, misspell, nilerr, revive, unconvert, unparam]
  settings:
    errcheck:
      exclude-functions: [fmt.Fprint, fmt.Fprintf, fmt.Fprintln]
    gocognit:
      min-complexity: 30
    misspell:
      ignore-rules: [] # Portuguese words that look like English slips go here
    depguard:
      rules:
        timing:
          files: ["**/timing/**", "!$test"]
          deny:
            - {pkg: retime/coordination, desc: imports point toward timing}
            - {pkg: retime/controller, desc: imports point toward timing}
            - {pkg: retime/configs, desc: imports point toward timing}
        coordination:
          files: ["**/coordination/**", "!$test"]
          deny:
            - {pkg: retime/controller, desc: coordination and controller are independent}
        controller:
          files: ["**/controller/**", "!$test"]
          deny:
            - {pkg: retime/coordination, desc: coordination and controller are independent}
        public:
          files: ["**/timing/**", "**/coordination/**", "**/controller/**", "**/configs/**", "!$test"]
          list-mode: lax
          allow: [retime/internal/rule$]
          deny:
            - {pkg: retime/internal, desc: "of the application, public packages know only the names of the rules"}
        calculation:
          files:
            - "**/timing/**"
            - "**/coordination/**"
            - "!$test"
          deny:
            - {pkg: os, desc: calculation packages do no I/O}
            - {pkg: net, desc: calculation packages do no I/O}
            - {pkg: log, desc: calculation packages do no logging}
            - {pkg: go.uber.org/zap, desc: calculation packages do no logging}
  exclusions:
    rules:
      - {path: _test\.go, linters: [gocognit]}
formatters:
  enable: [gofmt]
