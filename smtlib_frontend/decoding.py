"""Bytes, arriving in pieces of any size, to text, however an editor saved them."""

from __future__ import annotations

import codecs

from smtlib_frontend.hints import Final

_SIGNATURE_LENGTH: Final = 4
_KEEP_OR_REPLACE: Final = "smtlib_frontend.keep_or_replace"


class Decoder:
    """Reads UTF-8, UTF-16 and UTF-32, and Windows-1252 from the first byte that is not UTF-8.

    The text does not depend on where the pieces end.
    If the first line ends in CRLF, every CRLF is a newline, inside literals too.
    """

    def __init__(self) -> None:
        self.encoding = ""
        # Whether the input has both a character of several bytes in UTF-8, and a stray byte later.
        self.is_mixed = False
        self._is_ascii = True
        self._undecoded = b""
        self._is_at_start = True
        self._uses_crlf: bool | None = None
        self._held_return = ""

    def decode(self, data: bytes) -> str:
        """The text so far. Empty `data` stands for the end of the input."""
        is_last = not data
        self._undecoded += data
        if not self.encoding:
            if len(self._undecoded) < _SIGNATURE_LENGTH and not is_last:
                return ""
            self.encoding = _encoding_of(self._undecoded)
        text, used = self._characters(self._undecoded, is_last)
        self._undecoded = self._undecoded[used:]
        if text and self._is_at_start:
            text = text.removeprefix("\ufeff")
            self._is_at_start = False
        return self._with_newlines(self._held_return + text, is_last)

    def _characters(self, data: bytes, is_last: bool) -> tuple[str, int]:
        if self.encoding == "utf-8":
            try:
                text, used = codecs.utf_8_decode(data, "surrogatepass", is_last)
            except UnicodeDecodeError as error:
                valid, rest = data[: error.start], data[error.start :]
                self.encoding = "windows-1252"
                self.is_mixed = not (self._is_ascii and valid.isascii())
                return valid.decode("utf-8", "surrogatepass") + _windows_1252(rest), len(data)
            self._is_ascii = self._is_ascii and text.isascii()
            return text, used
        if self.encoding == "windows-1252":
            return _windows_1252(data), len(data)
        decoder = codecs.getincrementaldecoder(self.encoding)(_KEEP_OR_REPLACE)
        text = decoder.decode(data, is_last)
        return text, len(data) - len(decoder.getstate()[0])

    def _with_newlines(self, text: str, is_last: bool) -> str:
        self._held_return = "\r" if text.endswith("\r") and not is_last else ""
        text = text.removesuffix(self._held_return)
        if self._uses_crlf is None and "\n" in text:
            self._uses_crlf = text.endswith("\r", 0, text.index("\n"))
        return text.replace("\r\n", "\n") if self._uses_crlf else text


def decode_whole(data: bytes) -> str:
    decoder = Decoder()
    return decoder.decode(data) + decoder.decode(b"")


def _keep_or_replace(error: UnicodeError) -> tuple[str | bytes, int]:
    """A lone surrogate is a character of SMT-LIB. Other damage becomes U+FFFD."""
    assert isinstance(error, UnicodeDecodeError)
    try:
        return codecs.lookup_error("surrogatepass")(error)
    except UnicodeError:
        return codecs.replace_errors(error)


codecs.register_error(_KEEP_OR_REPLACE, _keep_or_replace)


def _windows_1252(data: bytes) -> str:
    """Its five undefined bytes stand for the control characters of the same codes."""
    table = [bytes([code]).decode("cp1252", "ignore") or chr(code) for code in range(256)]
    return data.decode("latin-1").translate(table)


def _encoding_of(start: bytes) -> str:
    """A script opens with a byte-order mark or with ASCII, so its zero bytes tell the rest."""
    if start[2:4] == b"\0\0":
        return "utf-32-le"
    if start[:2] == b"\0\0":
        return "utf-32-be"
    if start[:2] == codecs.BOM_UTF16_LE or start[1:2] == b"\0":
        return "utf-16-le"
    if start[:2] == codecs.BOM_UTF16_BE or start[:1] == b"\0":
        return "utf-16-be"
    return "utf-8"
