AC_PREREQ([2.69])
AC_INIT([gate5250], [0.2.0])
AC_CONFIG_SRCDIR([src/daemon/main.c])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIR([m4])
AM_INIT_AUTOMAKE([foreign subdir-objects tar-ustar -Wall -Wno-portability])
AM_SILENT_RULES([yes])

AC_PROG_CC
: "${AR_FLAGS=cr}" "${ARFLAGS=cr}"
AC_SUBST([ARFLAGS])
AM_PROG_AR
LT_INIT
PKG_PROG_PKG_CONFIG

PKG_CHECK_MODULES([COMMAND], [libevent >= 2.1.12 openssl >= 3.0 libtelnet libxcrypt])
PKG_CHECK_MODULES([CURSES], [ncursesw])
PKG_CHECK_MODULES([DAEMON],
    [libevent >= 2.1.12 libevent_openssl openssl >= 3.0 libtelnet inih libxcrypt
     sqlite3 >= 3.37 zlib])
dnl For reading source, which libgate5250 does not do.
PKG_CHECK_MODULES([SOURCE], [uchardet])
AC_CHECK_LIB([unistring], [uc_composition], [SOURCE_LIBS="$SOURCE_LIBS -lunistring"],
    [AC_MSG_ERROR([libunistring is needed])])
PKG_CHECK_MODULES([SYSTEMD], [libsystemd], [have_systemd=1], [have_systemd=0])
AC_DEFINE_UNQUOTED([HAVE_SYSTEMD], [$have_systemd], [1 if there is libsystemd])
PKG_CHECK_MODULES([PAM], [pam >= 1.4], [have_pam=1], [have_pam=0])
AC_DEFINE_UNQUOTED([HAVE_PAM], [$have_pam], [1 if there is PAM])
PKG_CHECK_MODULES([CMOCKA], [cmocka], [have_cmocka=yes], [have_cmocka=no])
AM_CONDITIONAL([HAVE_CMOCKA], [test "$have_cmocka" = yes])

AC_CHECK_FUNCS([arc4random posix_spawn_file_actions_addclosefrom_np], [],
    [AC_MSG_ERROR([glibc 2.36 or later is needed])])

dnl Debian's inih can be told to take lines of over 199 bytes; upstream's cannot.
AC_CHECK_DECLS([ini_max_line], [], [], [[#include <ini.h>]])

AC_ARG_VAR([PYTHON], [a Python 3 that has pytest, for the tests])
AC_CACHE_CHECK([for a Python with pytest], [ac_cv_path_PYTHON],
    [AC_PATH_PROGS_FEATURE_CHECK([PYTHON], [python3],
        [$ac_path_PYTHON -c 'import pytest' 2>/dev/null && ac_cv_path_PYTHON=$ac_path_PYTHON ac_path_PYTHON_found=:],
        [ac_cv_path_PYTHON=false], [/usr/bin:$PATH])])
PYTHON=$ac_cv_path_PYTHON

WARNING_CFLAGS="-Wall -Wextra -Wshadow -Wformat=2 -Wconversion -Wno-sign-conversion"
WARNING_CFLAGS="$WARNING_CFLAGS -Wmissing-prototypes -Wstrict-prototypes -Wvla"
AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [make warnings errors])])
AS_IF([test "$enable_werror" = yes], [WARNING_CFLAGS="$WARNING_CFLAGS -Werror"])

HARDENING_CFLAGS="-fstack-protector-strong -fstack-clash-protection"
HARDENING_LDFLAGS="-Wl,-z,relro -Wl,-z,now"
dnl All symbols are bound at the start, and none of libgate5250's is meant to be replaced.
AC_SUBST([BINDING_CFLAGS], ["-fno-plt -fno-semantic-interposition"])
AC_ARG_ENABLE([sanitizers], [AS_HELP_STRING([--enable-sanitizers], [build with ASan and UBSan])])
AS_IF([test "$enable_sanitizers" = yes],
    [HARDENING_CFLAGS="-fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer"],
    [AS_CASE([" $CFLAGS "], [*" -O"[[123s]]" "*],
        [HARDENING_CFLAGS="$HARDENING_CFLAGS -U_FORTIFY_SOURCE -D_FORTIFY_SOURCE=2"])])
AC_ARG_ENABLE([fuzzing],
    [AS_HELP_STRING([--enable-fuzzing], [build the fuzz targets with libFuzzer; needs clang])])
AS_IF([test "$enable_fuzzing" = yes],
    [HARDENING_CFLAGS="$HARDENING_CFLAGS -fsanitize=fuzzer-no-link"
     AC_SUBST([FUZZ_LINK], [-fsanitize=fuzzer])])
AM_CONDITIONAL([FUZZING], [test "$enable_fuzzing" = yes])
AC_SUBST([WARNING_CFLAGS])
AC_SUBST([HARDENING_CFLAGS])
AC_SUBST([HARDENING_LDFLAGS])

AC_ARG_WITH([systemdsystemunitdir],
    [AS_HELP_STRING([--with-systemdsystemunitdir=DIR],
        [where the systemd unit goes, or "no" @<:@PREFIX/lib/systemd/system@:>@])],
    [], [with_systemdsystemunitdir=yes])
AS_IF([test "$with_systemdsystemunitdir" = yes],
    [with_systemdsystemunitdir='${prefix}/lib/systemd/system'])
AC_SUBST([systemdsystemunitdir], [$with_systemdsystemunitdir])
AM_CONDITIONAL([HAVE_SYSTEMD_UNIT_DIR], [test "$with_systemdsystemunitdir" != no])

AC_CONFIG_HEADERS([config.h])
AC_CONFIG_FILES([Makefile gate5250.pc])
AC_OUTPUT
