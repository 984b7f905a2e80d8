# SPDX-License-Identifier: GPL-2.0-only

VERSION	   := $(shell sed -n 's/^.define DPHASH_VERSION "\(.*\)"/\1/p' include/dphash/dphash.h)
LIBDIR	   ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include

# Always made anew, since PREFIX may differ from one run to the next.
$(BUILD)/libdphash.pc: userspace-tool/lib/libdphash.pc.in FORCE
	@mkdir -p $(@D)
	sed -e '/^#/d' -e 's|@PREFIX@|$(PREFIX)|' -e 's|@LIBDIR@|$(LIBDIR)|' \
	    -e 's|@INCLUDEDIR@|$(INCLUDEDIR)|' -e 's|@VERSION@|$(VERSION)|' \
	    -e 's|@LIBS@|$(DPHASH_LIBS)|' $< >$@
