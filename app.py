"""`python app.py` starts SimLab; WSGI hosts serve `app:server`."""

import sys

from simlab.cli import main
from simlab.server.serve import tuned
from simlab.ui.application import create_app

if __name__ == "__main__":
    sys.exit(main(sys.argv[1:] if sys.argv[1:2] == ["serve"] else ["serve", *sys.argv[1:]]))

server = tuned(create_app().server)
