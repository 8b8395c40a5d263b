"""A Django application that the real django-auditlog and django-simple-history watch."""
