"""`--proof=FILE`."""

from __future__ import annotations

import os

from strsolve.cli.output import write_line
from strsolve.session.session import Session
from strsolve.verify.certificates.prover import NoCertificateError


def start_proof_file(path: str, source: int) -> None:
    """Before the run, so that a bad path fails early and no older certificate is left there."""
    if os.path.isfile(path) and os.path.samestat(os.stat(path), os.fstat(source)):
        raise OSError(0, "the certificate would overwrite the script", path)
    _write(path, "")


def finish_proof_file(path: str, session: Session) -> None:
    try:
        _write(path, session.certificate(session.options.seconds_for_a_check()) + "\n")
    except NoCertificateError as reason:
        write_line(2, f"strsolve: no certificate: {reason}")


def _write(path: str, text: str) -> None:
    with open(path, "wb") as file:
        file.write(text.encode("utf-8", "surrogatepass"))
