"""The long-running processes of an instance: web server, worker and scheduler."""
