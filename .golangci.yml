version: "2"
run:
  allow-parallel-runners: true
linters:
  default: standard
  enable: [depguard, errorlint, forbidigo, gocognit, misspell, nilerr, revive, unconvert, unparam]
  settings:
    errcheck:
      exclude-functions: [fmt.Fprint, fmt.Fprintf, fmt.Fprintln]
    forbidigo:
      analyze-types: true
      forbid:
        - pattern: ^coordination\.(Design|Coordinate|Optimize)$
          pkg: ^retime/coordination$
          msg: ask internal/job, which decides what happens to unsafe and locked signals
    gocognit:
      min-complexity: 30
    misspell:
      ignore-rules: [transito, periodos, metricas, convers] # Portuguese words that look like English slips
    depguard:
      rules:
        # The application: cli, web -> view -> job, fleet -> the rest.
        command-line:
          files: ["!**/internal/cli/**"]
          deny:
            - {pkg: github.com/spf13/cobra, desc: commands belong in internal/cli}
            - {pkg: github.com/spf13/pflag, desc: flags belong in internal/cli}
            - {pkg: github.com/spf13/viper, desc: settings belong in internal/cli}
        web:
          files: ["**/internal/web/**", "!$test"]
          deny:
            - {pkg: retime/internal/cli, desc: what the terminal and the browser share belongs in job or view}
            - {pkg: retime/internal/fleet, desc: the workbench never reaches a controller}
            - {pkg: retime/controller, desc: the workbench never reaches a controller}
        below-front-ends:
          files: ["!**/cmd/retime/**", "!**/internal/cli/**", "!**/internal/web/**", "!$test"]
          deny:
            - {pkg: retime/internal/cli, desc: imports point away from the front ends}
            - {pkg: retime/internal/web, desc: imports point away from the front ends}
        below-view:
          files: ["!**/internal/cli/**", "!**/internal/web/**", "!**/internal/view/**", "!$test"]
          deny:
            - {pkg: retime/internal/view, desc: "return a timing.Phrase or a result, and let view word it"}
        below-fleet:
          files: ["!**/internal/cli/**", "!**/internal/web/**", "!**/internal/view/**", "!**/internal/fleet/**", "!$test"]
          deny:
            - {pkg: retime/internal/fleet, desc: "fleet uses job and the rest, never the reverse"}
        below-job:
          files:
            - "!**/internal/cli/**"
            - "!**/internal/web/**"
            - "!**/internal/view/**"
            - "!**/internal/fleet/**"
            - "!**/internal/job/**"
            - "!$test"
          deny:
            - {pkg: retime/internal/job, desc: "job uses the rest, never the reverse"}
        rule:
          files: ["**/internal/rule/**", "!$test"]
          deny:
            - {pkg: retime/, desc: "every package may import rule and term, so they import none"}
        # The public packages.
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
          allow: [retime/internal/rule$, retime/internal/rule/term$]
          deny:
            - {pkg: retime/internal, desc: "of the application, public packages know only the names of the rules and the terms"}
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
      - {path: _test\.go, linters: [gocognit, forbidigo]}
      - {path-except: ^internal/(cli|web|view)/, linters: [forbidigo]}
formatters:
  enable: [gofmt]
