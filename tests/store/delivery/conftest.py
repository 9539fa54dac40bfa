from tests.daemon.service.conftest import mail, webhook

__all__ = ["mail", "webhook"]
