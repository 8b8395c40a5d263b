"""nginx in front of the viewer."""

import socket
from contextlib import contextmanager

from support.programs import HOST, find_program, free_ports, start_service

CONFIGURATION = """
    daemon off;
    master_process off;
    pid nginx.pid;
    events {{}}
    http {{
        access_log off;
        {temporary}
        server {{
            listen {host}:{port};
            location / {{
                proxy_pass {upstream};
                proxy_set_header Host $http_host;
                {directives}
            }}
        }}
    }}
"""
TEMPORARY = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"]


@contextmanager
def behind_nginx(site, folder, directives):
    """Gives the site with the proxy's address. A relative path in `directives` is in `folder`."""
    nginx, (port,) = find_program("nginx", "nginx", "setup-browser"), free_ports(1)
    file = folder / "nginx.conf"
    file.write_text(
        CONFIGURATION.format(
            temporary=" ".join(f"{kind}_temp_path {kind};" for kind in TEMPORARY),
            host=HOST,
            port=port,
            upstream=site.url.rstrip("/"),
            directives=directives,
        )
    )

    def is_listening():
        with socket.create_connection((HOST, port)):
            return True

    arguments = [nginx, "-p", folder, "-c", file, "-e", "stderr"]
    with start_service(arguments, folder / "nginx.log", is_listening) as process:
        try:
            yield site._replace(url=f"http://{HOST}:{port}/")
        finally:
            process.kill()
