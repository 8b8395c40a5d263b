from django.contrib.auth.middleware import RemoteUserMiddleware


class HeaderLoginMiddleware(RemoteUserMiddleware):
    """Stands in for your authentication: it believes the X-User header."""

    header = "HTTP_X_USER"
