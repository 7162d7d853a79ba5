"""The real server, in a process of its own."""

import re
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]


class Server:
    def __init__(self, *arguments, port=0, workers=0, command=(sys.executable, "app.py"), cwd=ROOT):
        """It starts soonest with no worker processes. `workers=None` leaves their number to SimLab."""
        line = [*command, *arguments, "--no-browser", "--port", str(port)]
        line += [] if workers is None else ["--workers", str(workers)]
        self.process = subprocess.Popen(line, cwd=cwd, stdout=subprocess.PIPE, text=True)
        self.url = re.search(r"http://\S+", self.process.stdout.readline())[0]
        self.port = int(self.url.rstrip("/").rpartition(":")[2])

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.terminate()
        self.process.communicate()
