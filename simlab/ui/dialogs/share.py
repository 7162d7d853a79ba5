"""The Share dialog: the link, its QR code, and who can open it."""

import ipaddress
from html import escape
from urllib.parse import urlsplit

import segno
from dash import html

from simlab.files.link import LONGEST_LINK, to_link
from simlab.ui.context import Context
from simlab.ui.parts.widgets import Node, Widget, button, note

QR_UP_TO = 1700
"""Characters. A denser code does not scan from the back of a room."""
LONG_LINK = 8000


def share(context: Context) -> Node:
    address = context.view.address
    link = f"{address}#case={to_link(context.case)}"
    if len(link) > LONGEST_LINK:
        return note("This case is too large for a link. Use File, Save and send the file.", "warning")
    words = [
        note("The link holds the whole case as it is now. Nothing is stored on the server."),
        html.Div(
            [Widget("Link", text=link), button("Copy link", "copy", "primary", text=link, message="Link copied.")]
        ),
        button(
            "Copy code to embed the diagram in a page",
            "copy",
            "link",
            text=_frame(context, link),
            message="Code copied.",
        ),
        *_reach(address),
    ]
    if len(link) > LONG_LINK:
        words.append(note("Mail and chat programs may cut off a link this long. A saved file is safer.", "warning"))
    if len(link) > QR_UP_TO:
        return html.Div(html.Div([*words, note("It is too long for a QR code.", "muted")]), className="share")
    code = segno.make(link, error="l", micro=False).svg_data_uri(scale=4, border=3, light="#fff")
    return html.Div([html.Div(words), html.Img(src=code, alt="The link as a QR code")], className="share")


def _frame(context: Context, link: str) -> str:
    source, title = escape(link.replace("#", "?embed#", 1)), escape(context.case.name or "Market")
    return f'<iframe src="{source}" title="{title}" width="800" height="500" style="border: 0"></iframe>'


def _reach(address: str) -> list[Node]:
    host = urlsplit(address).hostname or "localhost"
    try:
        ip = ipaddress.ip_address(host)
        local, private = ip.is_loopback or ip.is_unspecified, ip.is_private
    except ValueError:
        local, private = host == "localhost" or host.endswith(".localhost"), False
    if not local:
        return [note("It works on this network, while SimLab is running here.", "muted")] if private else []
    how = [
        "To let a class in, start SimLab with ",
        html.Code("simlab serve --host 0.0.0.0"),
        ", open it by this computer's network address, and share from there.",
    ]
    return [
        note("This link works only on this computer, or for someone running their own SimLab.", "warning"),
        note(how),
    ]


def earlier_work(context: Context) -> Node:
    about = "This browser keeps the last 50 cases that you edited, in any tab. File, Save keeps one for good."
    return [note(about, "muted"), Widget("Shelf")]
