# An ordinary Makefile, with make's own rules for compiling. Try `make CC=r16c RUN="r16 run" test`.
CFLAGS ?= -O2 -g -Wall -Wextra -std=c11 -MMD -MP
CPPFLAGS += -Iinclude

LIBRARY_OBJECTS = src/fraction.o src/divisors.o
OBJECTS = $(LIBRARY_OBJECTS) src/main.o tests/check.o

all: harmonic check

libfraction.a: $(LIBRARY_OBJECTS)
	$(AR) rcs $@ $^

harmonic: src/main.o libfraction.a
	$(CC) $(LDFLAGS) src/main.o -L. -lfraction -o $@

check: tests/check.o libfraction.a
	$(CC) $(LDFLAGS) $^ -o $@

test: all
	$(RUN) ./check
	$(RUN) ./harmonic

clean:
	$(RM) harmonic check libfraction.a $(OBJECTS) $(OBJECTS:.o=.d)

.PHONY: all test clean
-include $(OBJECTS:.o=.d)
