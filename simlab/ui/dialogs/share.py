"""The Share dialog: the link, its QR code, and who can open it. Also the address, for the projector."""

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
    return [Widget("ClassSwitch"), _link(context)]


def class_address(context: Context) -> Node:
    address = context.view.address
    if is_local(address):
        return [Widget("ClassSwitch"), note("Only this computer can reach SimLab now.", "warning")]
    code = html.Img(src=qr_code(address, "m"), alt="The address as a QR code")
    typed = html.Strong(address.removeprefix("http://").removesuffix("/"))
    advice = note("Join the same network as this computer, then scan the code or type the address.", "muted")
    return html.Div([code, typed, advice], className="class-address")


def qr_code(text: str, correction: str) -> str:
    return segno.make(text, error=correction, micro=False).svg_data_uri(scale=4, border=3, light="#fff")


def _link(context: Context) -> Node:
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
    code = qr_code(link, "l")
    return html.Div([html.Div(words), html.Img(src=code, alt="The link as a QR code")], className="share")


def _frame(context: Context, link: str) -> str:
    source, title = escape(link.replace("#", "?embed#", 1)), escape(context.case.name or "Market")
    return f'<iframe src="{source}" title="{title}" width="800" height="500" style="border: 0"></iframe>'


def _ip(address: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address | None:
    try:
        return ipaddress.ip_address(urlsplit(address).hostname or "")
    except ValueError:
        return None


def is_local(address: str) -> bool:
    if ip := _ip(address):
        return ip.is_loopback or ip.is_unspecified
    return (urlsplit(address).hostname or "localhost").rpartition(".")[2] == "localhost"


def _reach(address: str) -> list[Node]:
    if is_local(address):
        return [note("This link works only on this computer, or for someone running their own SimLab.", "warning")]
    ip = _ip(address)
    return [note("It works on this network, while SimLab is running here.", "muted")] if ip and ip.is_private else []


def earlier_work(context: Context) -> Node:
    about = "This browser keeps the last 50 cases that you edited, in any tab. File, Save keeps one for good."
    return [note(about, "muted"), Widget("Shelf")]
