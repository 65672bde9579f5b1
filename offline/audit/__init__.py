"""Checking and costing routes in plain Python. It shares no code with the kernels."""

from .pricing import costs as costs
from .replay import audit as audit
from .routes import audit_routes as audit_routes
from .routes import serves_alone as serves_alone

__all__: list[str] = []
