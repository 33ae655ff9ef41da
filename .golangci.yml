version: "2"
linters:
  default: standard
  enable: [depguard, errorlint, gocritic, misspell, nolintlint, revive, unconvert, unparam, usestdlibvars]
  settings:
    misspell:
      ignore-rules: [cancelled, colour, neighbour]
    depguard: # the import rules of docs/architecture.md
      rules:
        model:
          files: ["**/model/*.go", "!$test"]
          list-mode: strict
          allow: [$gostd]
        numerics:
          files:
            - "**/{sgl,sample}/**"
            - "**/internal/numeric/**"
            - "!$test"
          deny:
            - { pkg: os, desc: the numerics touch no files }
            - { pkg: charm.land, desc: the numerics know no terminal }
            - { pkg: github.com/sglab/sglab/loaders, desc: the numerics touch no files }
            - { pkg: github.com/sglab/sglab/internal/run, desc: data flows one way }
            - { pkg: github.com/sglab/sglab/internal/figure, desc: data flows one way }
            - { pkg: github.com/sglab/sglab/sample, desc: the method never sees how its data were made }
        support:
          files: ["**/internal/support/**", "!$test"]
          list-mode: lax
          deny:
            - { pkg: github.com/sglab/sglab, desc: the support packages know nothing of networks }
          allow: [github.com/sglab/sglab/internal/support]
        loaders:
          files: ["**/loaders/**", "!$test"]
          list-mode: lax
          deny:
            - { pkg: github.com/sglab/sglab, desc: the loaders know only plain data }
          allow:
            - github.com/sglab/sglab/model
            - github.com/sglab/sglab/loaders
            - github.com/sglab/sglab/internal/support
            - github.com/sglab/sglab/internal/numeric/topology
        screen:
          files: ["**/tui/**", "!$test"]
          list-mode: lax
          deny:
            - { pkg: github.com/sglab/sglab, desc: the screen computes only through internal/lab }
            - { pkg: gonum.org, desc: the screen does no numerics }
          allow:
            - github.com/sglab/sglab/model
            - github.com/sglab/sglab/tui
            - github.com/sglab/sglab/internal/lab
            - github.com/sglab/sglab/internal/support/plain
            - github.com/sglab/sglab/internal/support/progress
            - github.com/sglab/sglab/internal/run
        one-path:
          files: ["**/internal/{cli,serve,lab,sweep}/**", "!$test"]
          deny:
            - { pkg: github.com/sglab/sglab/sgl, desc: learn through internal/run }
        front-ends:
          files: ["$all", "!**/internal/{cli,serve}/*.go", "!**/tui/**", "!$test"]
          deny:
            - { pkg: github.com/sglab/sglab/tui, desc: only the commands and the server start a screen }
            - { pkg: github.com/sglab/sglab/internal/serve, desc: only the commands start a server }
            - { pkg: github.com/spf13, desc: only internal/cli knows of flags }
  exclusions:
    presets: [std-error-handling]
formatters:
  enable: [gofmt]
