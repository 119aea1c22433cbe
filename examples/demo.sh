#!/bin/sh
# Runs the daemon on loopback with the order desk, until Ctrl-C. The argument is the build
# folder; installed as gate5250-demo, it needs none. GATE5250_DEMO_PORT moves its three ports:
# plain, management and TLS.
set -eu
if [ $# -gt 0 ]; then
    bin=$(cd "$1" && pwd)
    sbin=$bin
    orders=$bin/examples/orders/orders
    libraries=$(cd "$(dirname "$0")" && pwd)/orders
else
    bin='@bindir@'
    sbin='@sbindir@'
    orders='@pkglibexecdir@/orders'
    libraries='@pkgdatadir@'
fi
port=${GATE5250_DEMO_PORT:-5250}

# Not under the build folder, whose path may be too long for a socket.
state=$(mktemp -d "${TMPDIR:-/tmp}/gate5250-demo.XXXXXX")
trap 'rm -rf "$state"' EXIT

made=$("$bin/gate5250" token new)
token=$(echo "$made" | sed -n 's/^Token: //p')
openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 7 -subj /CN=localhost \
    -keyout "$state/key.pem" -out "$state/certificate.pem" 2>/dev/null

cat >"$state/gate5250.conf" <<END
[gateway]
library_path = "$libraries"
print_directory = .

[listener plain]
address = 127.0.0.1:$port
service = orders

[listener secure]
address = 127.0.0.1:$((port + 2))
service = orders
certificate = certificate.pem
private_key = key.pem

[application orders]
command = "$orders"
library_list = DEMO
sign_on = none

[management]
address = 127.0.0.1:$((port + 1))
socket = management.sock

[operator demo]
$(echo "$made" | grep '^token_sha256')
unix_user = $(id -un)
special_authority = *JOBCTL
allow = screens control
END

"$sbin/gate5250d" -c "$state/gate5250.conf" &
daemon=$!
trap 'kill "$daemon" 2>/dev/null' INT TERM HUP
until "$bin/gate5250" health --socket "$state/management.sock" >/dev/null 2>&1; do
    if ! kill -0 "$daemon" 2>/dev/null; then
        echo "The daemon did not start. GATE5250_DEMO_PORT=6250 picks other ports." >&2
        exit 1
    fi
    sleep 0.1
done

cat <<END

The order desk is running. In other terminals:

  tn5250 127.0.0.1:$port                (or over TLS: tn5250 ssl:127.0.0.1:$((port + 2)))

  export PATH="$bin:\$PATH" GATE5250_SOCKET=$state/management.sock
  gate5250 jobs
  gate5250 qwsrtvoi 1
  gate5250 message 1 Hello

  curl -H 'Authorization: Bearer $token' http://127.0.0.1:$((port + 1))/v1/jobs

In a browser:

  http://127.0.0.1:$((port + 1))/#token=$token

END
command -v tn5250 >/dev/null ||
    echo "Any 5250 emulator will do. Debian 12 has none; tn5250 is at github.com/tn5250/tn5250."
echo "Ctrl-C stops the demo. Its log follows."

# A signal ends the first wait early, and the daemon then needs a moment to stop.
wait "$daemon" || wait "$daemon"
