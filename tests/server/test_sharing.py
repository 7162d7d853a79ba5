"""The class's switch. A second loopback address stands in for the network's."""

import asyncio
import json
import socket
import sys

import pytest
from flask import Flask

from simlab.server import sharing
from simlab.server.listening import listen
from simlab.server.pool import Pool
from simlab.server.site import Site


@pytest.mark.skipif(sys.platform == "darwin", reason="macOS has one loopback address")
def test_only_this_computer_lets_the_class_in_and_shuts_it_out(monkeypatch):
    app = Flask(__name__)
    app.add_url_rule("/sharing", view_func=sharing.route, methods=["POST"])
    monkeypatch.setattr(sharing, "network_host", lambda: "127.0.0.2")

    def ask(on, origin="http://localhost", peer="127.0.0.1"):
        asked = {"data": json.dumps({"on": on}), "headers": {"Origin": origin}, "environ_base": {"REMOTE_ADDR": peer}}
        return app.test_client().post("/sharing", **asked)

    def lecturer(port):
        assert ask(None).json == {"address": None, "switchable": True}
        assert ask(True, origin="http://elsewhere.test").status_code == 403
        assert ask(True, peer="192.0.2.7").status_code == 403
        assert ask(True).json["address"] == sharing.class_address() == f"http://127.0.0.2:{port}/"
        socket.create_connection(("127.0.0.2", port)).close()
        assert ask(False).json["address"] is None
        with pytest.raises(ConnectionRefusedError):
            socket.create_connection(("127.0.0.2", port))

    async def main():
        with listen("127.0.0.1", 0) as listener:
            monkeypatch.setattr(sharing, "switch", sharing.Switch(Site(app, {}, Pool(0, list)), listener))
            await asyncio.to_thread(lecturer, listener.getsockname()[1])

    asyncio.run(main())
