"""The release number, stamped on every answer."""

VERSION = "0.1.0"
