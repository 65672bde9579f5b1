"""Routes under every rule of the model. They are compiled only when a problem needs them."""

__all__: list[str] = []
