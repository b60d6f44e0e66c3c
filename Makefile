# The usual chores. DATA is the folder of public recordings; docs/accuracy.md lists them.
DATA ?= $(value SEATECG_DATA)
export SEATECG_DATA := $(DATA)

.PHONY: build test lint ci bench packages

build:
	go build -o seatecg ./cmd/seatecg

test:
	go test ./...

lint:
	test -z "$$(gofmt -l .)"
	go tool -modfile=.ci/tools/go.mod golangci-lint run ./...

ci:
	bash .ci/run

bench:
	go test -run '^$$' -bench . ./internal/lab/bench

packages:
	bash deploy/build
