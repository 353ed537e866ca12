"""The exceptions. The native module raises them by these names."""


class Error(Exception):
    """The base of kappasat's exceptions. Raised by itself, it is a fault in kappasat."""


class InputError(Error, ValueError):
    """An unknown name, malformed text, or a question that makes no sense."""


class InvalidError(Error, ValueError):
    """A witness, a proof or a class was stated, and a check rejects it."""


class UnsupportedError(Error, ValueError):
    """The question is sound, but the engine or the certificate that was asked for cannot take it."""


class FileError(Error, OSError):
    """A file cannot be read or written."""


class LimitError(Error, RuntimeError):
    """The work needs more time, memory or states than are allowed."""


class CancelledError(Error):
    """The event `cancel` was set during a call that has no partial answer."""
