BRAINPRISM ?= brainprism
CFLAGS ?= -O2 -Wall -Wextra
SUFFIX ?= $(if $(filter Windows_NT,$(OS)),dll,$(if $(filter Darwin,$(shell uname -s)),dylib,so))
LIBRARY := libbrainprism_my_identifier_plugin.$(SUFFIX)

$(LIBRARY): plugin.c brainprism.h
	$(CC) $(CFLAGS) -std=c99 -shared -fPIC -fvisibility=hidden -o $@ plugin.c

test: $(LIBRARY)
	$(BRAINPRISM) plugin check ./$(LIBRARY)
	$(BRAINPRISM) --plugin ./$(LIBRARY) hello.my-dialect | cmp - hello.out

clean:
	rm -f $(LIBRARY)

.PHONY: test clean
