"""`python app.py` starts SimLab; WSGI hosts serve `app:server`."""

import sys

if __name__ == "__main__":
    from simlab.cli import main

    sys.exit(main(sys.argv[1:] if sys.argv[1:2] == ["serve"] else ["serve", *sys.argv[1:]]))

if __name__ != "__mp_main__":  # Under that name, each worker process of `python app.py` reads this file again.
    from simlab.server.worker import tune_collector
    from simlab.ui.application import create_app

    server = create_app().server
    tune_collector()
