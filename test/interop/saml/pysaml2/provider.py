"""Signs in and out as a pysaml2 service provider, and prints what it verified."""

import json
import os
from html.parser import HTMLParser
from urllib.parse import parse_qsl, urljoin, urlsplit

import loopback_only  # noqa: F401
import requests
from saml2 import BINDING_HTTP_POST, BINDING_HTTP_REDIRECT
from saml2.client import Saml2Client
from saml2.config import SPConfig
from saml2.sigver import verify_redirect_signature
from saml2.xmldsig import DIGEST_SHA256, SIG_RSA_SHA256

given = json.loads(os.environ["GIVEN"])
pair = {"key_file": given["keyFile"], "cert_file": given["certificateFile"]}
settings = {
    "entityid": given["entityId"],
    "metadata": {"remote": [{"url": given["metadataUrl"], "cert": given["idpCertificateFile"]}]},
    "encryption_keypairs": [pair],
    "allow_unknown_attributes": True,
    **pair,
    "service": {
        "sp": {
            "endpoints": {
                "assertion_consumer_service": [(given["replyUrl"], BINDING_HTTP_POST)],
                "single_logout_service": [(given["logoutUrl"], BINDING_HTTP_REDIRECT)],
            },
            "authn_requests_signed": True,
            "logout_requests_signed": True,
            "want_assertions_signed": True,
            "signing_algorithm": SIG_RSA_SHA256,
            "digest_algorithm": DIGEST_SHA256,
        }
    },
}
client = Saml2Client(SPConfig().load(settings))
browser = requests.Session()


class Page(HTMLParser):
    def __init__(self, url, text):
        super().__init__()
        self.url, self.action, self.fields, self.frames = url, None, {}, []
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        named = dict(attributes)
        if tag == "form" and not self.action:
            self.action = urljoin(self.url, named.get("action"))
        elif tag == "input" and "name" in named:
            self.fields.setdefault(named["name"], named.get("value") or "")
        elif tag == "iframe":
            self.frames.append(named["src"])


def visit(url, fields=None):
    """Returns a page, or the URL of a redirect to this provider."""
    answer = browser.request("POST" if fields else "GET", url, data=fields, allow_redirects=False)
    if not answer.is_redirect:
        return Page(url, answer.text)
    location = urljoin(url, answer.headers["location"])
    return location if location.startswith(given["logoutUrl"]) else visit(location)


def send(message):
    if message["method"] == "GET":
        return visit(dict(message["headers"])["Location"])
    form = Page("", message["data"])
    return visit(form.action, form.fields)


def sign_in(binding):
    request_id, message = client.prepare_for_authenticate(binding=binding, relay_state="/inbox")
    page = send(message)
    was_prompted = "password" in page.fields
    if was_prompted:
        page = visit(page.action, {**page.fields, **given["credentials"]})
        page = visit(page.action, page.fields)
    response = client.parse_authn_request_response(
        page.fields["SAMLResponse"], BINDING_HTTP_POST, outstanding={request_id: "/"}
    )
    return response.name_id, {
        "wasPrompted": was_prompted,
        "relayState": page.fields["RelayState"],
        "nameId": response.name_id.text,
        "attributes": response.ava,
    }


def verified_query(url):
    query = dict(parse_qsl(urlsplit(url).query))
    assert verify_redirect_signature(query, client.sec.sec_backend, given["idpCertificate"])
    return query


seen = {}
name_id, seen["byRedirect"] = sign_in(BINDING_HTTP_REDIRECT)
name_id, seen["byPost"] = sign_in(BINDING_HTTP_POST)

[(_binding, logout)] = client.global_logout(name_id).values()
query = verified_query(send(logout))
answer = client.parse_logout_request_response(query["SAMLResponse"], BINDING_HTTP_REDIRECT)
client.handle_logout_response(answer)
seen["isInAfterOwnLogout"] = client.is_logged_in(name_id)

name_id, seen["again"] = sign_in(BINDING_HTTP_REDIRECT)
seen["isInBeforeOurLogout"] = client.is_logged_in(name_id)
query = verified_query(visit(given["signOutUrl"]).frames[0])
client.handle_logout_request(query["SAMLRequest"], name_id, BINDING_HTTP_REDIRECT)
seen["isInAfterOurLogout"] = client.is_logged_in(name_id)
print(json.dumps(seen))
