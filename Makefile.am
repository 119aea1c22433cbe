ACLOCAL_AMFLAGS = -I m4

AM_CPPFLAGS = -D_GNU_SOURCE -include config.h -I$(top_srcdir)/src -I$(top_srcdir)/include \
	-DDEFAULT_CONFIG='"$(sysconfdir)/gate5250/gate5250.conf"' \
	-DDEFAULT_USERS='"$(sysconfdir)/gate5250/users"' \
	-DDEFAULT_SOCKET='"/run/gate5250/management.sock"'
AM_CFLAGS = -std=c17 -pthread $(WARNING_CFLAGS) $(HARDENING_CFLAGS) $(BINDING_CFLAGS) \
	$(DAEMON_CFLAGS)
AM_LDFLAGS = $(HARDENING_LDFLAGS)

# Each folder of src/ lists its own files, in the .am that is included below.

# The parts that do no socket I/O: the daemon, the command and the unit tests share them.
noinst_LTLIBRARIES = libbase.la
libbase_la_SOURCES =

noinst_LIBRARIES = libscreens.a libdaemon.a
libscreens_a_SOURCES =

# Apart from libbase, so that libgate5250 needs no OpenSSL.
TOKEN_SOURCES = src/base/token.c src/base/token.h

# All of the daemon but its main, so that the fuzz targets can have it too.
libdaemon_a_SOURCES = $(TOKEN_SOURCES)
nodist_libdaemon_a_SOURCES = embedded.c

sbin_PROGRAMS = gate5250d
gate5250d_SOURCES = src/daemon/main.c
gate5250d_LDADD = libdaemon.a libscreens.a libbase.la $(SOURCE_LIBS) $(DAEMON_LIBS) \
	$(SYSTEMD_LIBS) $(PAM_LIBS)

EMBEDDED = \
	etc/QDSIGNON.dspf \
	src/console/api.js \
	src/console/console.css \
	src/console/dom.js \
	src/console/ended.js \
	src/console/find.js \
	src/console/history.css \
	src/console/icon.svg \
	src/console/index.html \
	src/console/job.js \
	src/console/jobs.js \
	src/console/main.js \
	src/console/overview.js \
	src/console/player.js \
	src/console/records.js \
	src/console/screen.js \
	src/console/search.js \
	src/console/section.js \
	src/console/selection.js \
	src/manage/openapi.json

embedded.c: src/embed.sh $(EMBEDDED)
	$(AM_V_GEN)(cd $(srcdir) && $(SHELL) src/embed.sh $(EMBEDDED)) >$@.new && mv $@.new $@

bin_PROGRAMS = gate5250
gate5250_SOURCES =
gate5250_LDADD = libcommand.a libconnect.a libdaemon.a libscreens.a libbase.la $(SOURCE_LIBS) \
	$(COMMAND_LIBS) $(CURSES_LIBS)

lib_LTLIBRARIES = libgate5250.la
libgate5250_la_SOURCES =
libgate5250_la_LIBADD = libbase.la
libgate5250_la_LDFLAGS = $(AM_LDFLAGS) -version-info 1:0:1 \
	-export-symbols-regex '^(gate5250_|QWS|Qsn)'
pkginclude_HEADERS = \
	include/gate5250/buffers.h \
	include/gate5250/feedback.cpy \
	include/gate5250/gate5250.h \
	include/gate5250/ile.h \
	include/gate5250/qsnapi.h \
	include/gate5250/qsncodes.h \
	include/gate5250/qusec.h \
	include/gate5250/qws.h

# IBM's header names have a folder of their own, so that -I brings in no other name.
qsysincdir = $(pkgincludedir)/qsysinc
qsysinc_HEADERS = \
	include/gate5250/qsysinc/qsnapi.h \
	include/gate5250/qsysinc/qusec.h \
	include/gate5250/qsysinc/qwsqryws.h \
	include/gate5250/qsysinc/qwsrtvoi.h \
	include/gate5250/qsysinc/qwssetws.h \
	include/gate5250/qsysinc/qwssprst.h

pkgconfigdir = $(libdir)/pkgconfig
pkgconfig_DATA = gate5250.pc

# The demo links the library in, so that it runs from the build folder without a wrapper.
pkglibexec_PROGRAMS = examples/orders/orders
examples_orders_orders_SOURCES = \
	examples/orders/main.c \
	examples/orders/orders.h \
	examples/orders/store.c \
	examples/orders/detail.c \
	examples/orders/list.c
examples_orders_orders_LDADD = libgate5250.la
examples_orders_orders_LDFLAGS = $(AM_LDFLAGS) -static

demodir = $(pkgdatadir)/DEMO
dist_demo_DATA = examples/orders/DEMO/ORDERF.pf examples/orders/DEMO/ORDERMSG.msgf \
	examples/orders/DEMO/ORDERS.dspf
dist_pkgdata_DATA = examples/orders/dock.script examples/orders/office.script \
	examples/orders/sales.script
bin_SCRIPTS = gate5250-demo

FILL_IN = $(AM_V_GEN)$(MKDIR_P) $(@D) && sed -e 's|@bindir[@]|$(bindir)|' \
	-e 's|@sbindir[@]|$(sbindir)|' -e 's|@sysconfdir[@]|$(sysconfdir)|' \
	-e 's|@pkglibexecdir[@]|$(pkglibexecdir)|' -e 's|@pkgdatadir[@]|$(pkgdatadir)|' $< >$@

gate5250-demo: examples/demo.sh Makefile
	$(FILL_IN)

completiondir = $(datadir)/bash-completion/completions
dist_completion_DATA = etc/completion/gate5250

include src/app/app.am
include src/base/base.am
include src/cli/cli.am
include src/connect/connect.am
include src/daemon/daemon.am
include src/dds/dds.am
include src/display/display.am
include src/history/history.am
include src/job/job.am
include src/lib/lib.am
include src/lobby/lobby.am
include src/loop/loop.am
include src/manage/manage.am
include src/monitor/monitor.am
include src/net/net.am
include src/recognize/recognize.am
include src/relay/relay.am
include src/screen/screen.am
include src/stream/stream.am
include src/upgrade/upgrade.am
include src/users/users.am
include docs/docs.am
include systemd/systemd.am

# The source has the paths of the Debian package, and the installed copy has this build's.
gate5250.conf: etc/gate5250.conf Makefile
	$(AM_V_GEN)sed -e 's|/usr/libexec/gate5250|$(pkglibexecdir)|' \
		-e 's|/usr/share/gate5250|$(pkgdatadir)|' $< >$@

noinst_DATA = gate5250.conf

pamdir = $(sysconfdir)/pam.d

# An administrator's configuration is never overwritten.
install-data-local: gate5250.conf
	$(MKDIR_P) "$(DESTDIR)$(sysconfdir)/gate5250/libraries"
	test -e "$(DESTDIR)$(sysconfdir)/gate5250/gate5250.conf" || \
		$(INSTALL_DATA) gate5250.conf "$(DESTDIR)$(sysconfdir)/gate5250/"
	$(MKDIR_P) "$(DESTDIR)$(pamdir)"
	test -e "$(DESTDIR)$(pamdir)/gate5250" || \
		$(INSTALL_DATA) $(srcdir)/etc/pam.d/gate5250 "$(DESTDIR)$(pamdir)/"

uninstall-local: gate5250.conf
	! cmp -s gate5250.conf "$(DESTDIR)$(sysconfdir)/gate5250/gate5250.conf" || \
		rm "$(DESTDIR)$(sysconfdir)/gate5250/gate5250.conf"
	! cmp -s $(srcdir)/etc/pam.d/gate5250 "$(DESTDIR)$(pamdir)/gate5250" || \
		rm "$(DESTDIR)$(pamdir)/gate5250"

CLEANFILES = embedded.c gate5250-demo gate5250.conf $(man_MANS) $(FILLED_UNITS)
EXTRA_DIST = $(EMBEDDED) $(UNIT_TEMPLATES) bootstrap debian docs/manual.awk etc/pam.d src/embed.sh \
	examples/demo.sh

include bench/bench.am
include tests/tests.am
