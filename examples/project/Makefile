QUINTET ?= quintet
THRESHOLD ?= 10
PROGRAMS := build/report

.PHONY: all check test baseline bench clean

all: $(PROGRAMS)

# The .d file lists the includes and samples, so that a change to any of them builds again.
build/%: %.dave | build
	$(QUINTET) build $< -o $@ --depfile $@.d --message-format short

-include $(PROGRAMS:=.d)

check:
	$(QUINTET) check --message-format short $(wildcard *.dave)

test: | build
	$(QUINTET) test . --junit build/tests.xml

baseline: | build
	$(QUINTET) bench checks.dave --json build/baseline.json

bench:
	$(QUINTET) bench checks.dave --baseline build/baseline.json --threshold $(THRESHOLD)

build:
	mkdir -p $@

clean:
	rm -rf build
