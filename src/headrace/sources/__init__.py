"""Files, services and the store: the only code that knows a URL or an input format."""
