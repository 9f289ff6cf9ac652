# Building and testing need only Go and make.

# Without cgo the binary is static, and no C compiler is needed.
export CGO_ENABLED = 0

PLATFORMS = linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64 windows/arm64
LINTER = github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0

.PHONY: build run test test-race test-cluster lint bench docs dist clean

build:
	@go build -o bin/ ./cmd/barsim

run: build
	@bin/barsim run verifiers-dilemma

test:
	go test ./...

# The race detector needs a C compiler. Only code under cmd has goroutines, and
# it calls all the rest.
test-race:
	CGO_ENABLED=1 go test -race -short -timeout 30m ./cmd/...

# Needs root, and the packages slurm-wlm and munge.
test-cluster:
	go test -tags cluster -count=1 -v -run Cluster ./cmd/barsim

lint: .tools/golangci-lint
	@unformatted=$$(gofmt -l agents cmd protocol scenarios sim); test -z "$$unformatted" || { echo "not formatted: $$unformatted"; exit 1; }
	go build ./...
	go vet -tags cluster ./...
	.tools/golangci-lint run --build-tags cluster ./...

.tools/golangci-lint:
	GOBIN="$(CURDIR)/.tools" go install $(LINTER)

# One package at a time, so that no benchmark shares its cores.
bench:
	go test -p 1 -run '^$$' -bench . -timeout 60m ./...

# Rewrites the output shown in the README and docs, after a change that is meant to alter it.
docs:
	go test ./cmd/barsim -run TestDocs -update-docs

dist:
	rm -rf dist
	@set -e; for platform in $(PLATFORMS); do \
		os=$${platform%/*}; arch=$${platform#*/}; name=barsim-$$os-$$arch; echo $$name; \
		GOOS=$$os GOARCH=$$arch go build -trimpath -ldflags '-s -w' -o dist/$$name/ ./cmd/barsim; \
		cp -R README.md docs dist/$$name/; \
		if [ $$os = windows ]; then (cd dist && zip -qr $$name.zip $$name); else tar -C dist -czf dist/$$name.tar.gz $$name; fi; \
		rm -r dist/$$name; \
	done

clean:
	rm -rf bin dist .tools
