"""Certificates that vouch for themselves, and TLS contexts that use them."""
import ssl
import subprocess


def make_certificate(place, name="localhost"):
    """Returns the lines that give a section TLS, and the certificate's path."""
    subprocess.run(
        "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 30".split()
        + ["-subj", f"/CN={name}", "-addext", f"subjectAltName=DNS:{name}"]
        + ["-keyout", place / "key", "-out", place / "crt"],
        check=True,
        capture_output=True,
    )
    return f"certificate = {place}/crt\nprivate_key = {place}/key", place / "crt"


def client_context(trusted, own=None):
    context = ssl.create_default_context(cafile=trusted[1])
    if own:
        context.load_cert_chain(own[1], own[1].with_name("key"))
    return context


def server_context(own, trusted=None):
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(own[1], own[1].with_name("key"))
    if trusted:
        context.verify_mode = ssl.CERT_REQUIRED
        context.load_verify_locations(trusted[1])
    return context
