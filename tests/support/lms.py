"""Stand-ins for Moodle and Canvas on loopback, as strict as their sources.

Each has one course. Its times are Django's, so that a test can move both clocks.
"""

import html
import json
import re
import secrets
import time
from dataclasses import dataclass
from datetime import datetime
from functools import cache
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread
from urllib.parse import parse_qsl, urlencode, urlsplit

import jwt
from cryptography.hazmat.primitives.asymmetric import rsa
from django.utils import timezone

CORE = "https://purl.imsglobal.org/spec/lti/claim/"
LINKING = "https://purl.imsglobal.org/spec/lti-dl/claim/"
GRADES = "https://purl.imsglobal.org/spec/lti-ags/"
ROSTER = "https://purl.imsglobal.org/spec/lti-nrps/"
TOOL = "https://purl.imsglobal.org/spec/lti-tool-configuration"
ROLE = "http://purl.imsglobal.org/vocab/lis/v2/membership#"
SCORE_TYPE = "application/vnd.ims.lis.v1.score+json"


@cache
def rsa_key(name):
    return rsa.generate_private_key(65537, 2048)


def posting_page(address, fields):
    inputs = "".join(
        f'<input type="hidden" name="{name}" value="{html.escape(value)}">'
        for name, value in fields.items()
    )
    form = f'<form method="post" action="{html.escape(address)}">{inputs}</form>'
    return f"<!doctype html>{form}<script>document.forms[0].submit()</script>"


@dataclass
class Call:
    method: str
    path: str
    query: dict
    headers: object
    body: bytes

    @property
    def form(self):
        return dict(parse_qsl(self.body.decode()))

    @property
    def json(self):
        return json.loads(self.body)


class Refusal(Exception):
    """Its arguments are a status and a body."""


def require(condition, status=400, words="Bad request"):
    if not condition:
        raise Refusal(status, {"error": words})


class _Handler(BaseHTTPRequestHandler):
    def answer(self):
        url, body = urlsplit(self.path), self.rfile.read(int(self.headers["Content-Length"] or 0))
        call = Call(self.command, url.path, dict(parse_qsl(url.query)), self.headers, body)
        try:
            status, content, *headers = self.server.lms.serve(call)
        except Refusal as refusal:
            status, content, *headers = refusal.args
        if status is None:
            return  # The connection is dropped.
        is_page = isinstance(content, str)
        data = (content if is_page else json.dumps(content)).encode()
        self.send_response(status)
        self.send_header("Content-Type", "text/html" if is_page else "application/json")
        for name, value in (("Content-Length", len(data)), *headers):
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(data)

    do_GET = do_POST = answer

    def log_message(self, *_):
        pass


class Lms:
    page_size = 50
    column_query = ""
    deployment = "7"

    def __init__(self, host="127.0.0.1"):
        self.server = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
        self.server.lms = self
        self.url = f"http://{host}:{self.server.server_port}"
        self.client_id, self.kid = secrets.token_hex(6), "first"
        self.tool, self.tool_keys = {}, None  # As registered; and Epura's key set.
        self.people, self.columns, self.cells = {}, {}, {}
        self.activities, self.tokens, self.hints, self.calls = [], {}, {}, []
        self.forbidden_scopes, self.assertions = set(), set()
        self.shows_numbers = True
        self.interfere = lambda call: None  # May raise a `Refusal`.

    def __enter__(self):
        Thread(target=self.server.serve_forever, args=[0.01], daemon=True).start()
        return self

    def __exit__(self, *_):
        self.server.shutdown()
        self.server.server_close()

    @property
    def issuer(self):
        return self.url

    def enrol(self, sub, name, number="", role="Learner"):
        self.people[sub] = {"name": name, "number": number, "role": role}

    def grade(self, sub, column=1):
        return self.cells.get((column, sub), {}).get("score")

    def serve(self, call):
        self.calls.append(call)
        self.interfere(call)
        if found := re.fullmatch(r"/lineitems/(\d+)/lineitem/scores", call.path):
            return self.serve_score(call, int(found[1]))
        page = getattr(self, f"{call.method.lower()}_{call.path[1:]}", None)
        require(page, 404, "Not found")
        return page(call)

    # Registration and keys

    def get_configuration(self, call):
        return 200, {
            "issuer": self.issuer,
            "authorization_endpoint": self.url + "/auth",
            "token_endpoint": self.url + "/token",
            "jwks_uri": self.url + "/keys",
            "registration_endpoint": self.url + "/registration",
        }

    def post_registration(self, call):
        tool = call.json
        require(call.headers["Authorization"] == "Bearer registration-secret", 401)
        require(tool["token_endpoint_auth_method"] == "private_key_jwt")
        require("id_token" in tool["response_types"] and isinstance(tool["redirect_uris"], list))
        require(tool["client_name"] and tool["jwks_uri"] and tool["initiate_login_uri"])
        require(all(tool[TOOL][name] for name in ("domain", "target_link_uri", "claims")))
        self.tool = tool
        return 200, tool | {"client_id": self.client_id}

    def registration_query(self):
        configuration = self.url + "/configuration"
        return urlencode(
            {"openid_configuration": configuration, "registration_token": "registration-secret"}
        )

    def get_keys(self, call):
        public = jwt.algorithms.RSAAlgorithm.to_jwk(rsa_key(self.kid).public_key(), as_dict=True)
        return 200, {"keys": [public | {"kid": self.kid, "alg": "RS256", "use": "sig"}]}

    def verified(self, token, audience):
        try:
            key = jwt.PyJWKSet.from_dict(self.tool_keys)[jwt.get_unverified_header(token)["kid"]]
            timeless = {"verify_exp": False, "verify_iat": False}
            claims = jwt.decode(
                token, key, ["RS256"], timeless, audience=audience, issuer=self.client_id
            )
        except (KeyError, jwt.PyJWTError):
            raise Refusal(400, {"error": "invalid_client"}) from None
        require(claims["iat"] <= timezone.now().timestamp() < claims["exp"])
        return claims

    # Launches

    def login_request(self, sub, activity=None):
        """`activity` is a place in `activities`, "pick" for deep linking, or None."""
        hint = secrets.token_hex(4)
        self.hints[hint] = sub, activity
        return {
            "iss": self.issuer,
            "client_id": self.client_id,
            "login_hint": sub,
            "lti_message_hint": hint,
            "target_link_uri": self.tool["redirect_uris"][0],
        }

    def claims(self, query):
        fixed = {"scope": "openid", "response_type": "id_token", "response_mode": "form_post"}
        require(query.items() >= (fixed | {"prompt": "none", "client_id": self.client_id}).items())
        require(query["redirect_uri"] in self.tool["redirect_uris"])
        require(query["lti_message_hint"] in self.hints)  # Moodle answers each hint once.
        sub, activity = self.hints.pop(query["lti_message_hint"])
        require(query["login_hint"] == sub)
        person, item = self.people[sub], self.activity(activity)
        number = person["number"] if self.shows_numbers else ""
        grades = {"lineitems": f"{self.url}/lineitems{self.column_query}"}
        if "column" in item:
            grades["lineitem"] = self.column_url(item["column"])
        claims = {
            "iss": self.issuer,
            "aud": self.client_id,
            "sub": sub,
            "name": person["name"],
            "nonce": query["nonce"],
            "iat": int(time.time()),
            "exp": int(time.time()) + 60,
            CORE + "version": "1.3.0",
            CORE + "deployment_id": self.deployment,
            CORE + "message_type": "LtiResourceLinkRequest",
            CORE + "roles": [ROLE + person["role"]],
            CORE + "context": {"id": "2", "title": "Mechanics in the LMS"},
            CORE + "resource_link": {"id": f"link-{activity}"},
            CORE + "custom": self.tool[TOOL]["custom_parameters"] | item.get("custom", {}),
            GRADES + "claim/endpoint": grades,
            ROSTER + "claim/namesroleservice": {"context_memberships_url": self.url + "/members"},
        }
        if activity == "pick":
            del claims[CORE + "resource_link"]
            claims[CORE + "message_type"] = "LtiDeepLinkingRequest"
            claims[LINKING + "deep_linking_settings"] = {
                "deep_link_return_url": self.url + "/return",
                "accept_types": ["ltiResourceLink"],
                "data": "opaque",
            }
        self.tell_number(claims, number)
        return claims

    def activity(self, place):
        return self.activities[place] if isinstance(place, int) else {}

    def sign(self, claims):
        return jwt.encode(claims, rsa_key(self.kid), "RS256", {"kid": self.kid})

    def get_auth(self, call):
        fields = {"state": call.query["state"], "id_token": self.sign(self.claims(call.query))}
        return 200, posting_page(call.query["redirect_uri"], fields)

    def get_begin(self, call):
        place = call.query.get("activity", "")
        request = self.login_request(call.query["sub"], int(place) if place.isdigit() else place)
        return 200, posting_page(self.tool["initiate_login_uri"], request)

    def get_frame(self, call):
        style = "width: 100%; height: 95vh; border: 1px solid"
        source = html.escape(call.query["source"])
        listen = "<script>onmessage = (event) => document.title = event.data.subject</script>"
        return 200, f'<!doctype html><iframe style="{style}" src="{source}"></iframe>{listen}'

    def picked(self, call):
        answer = self.verified(call.form["JWT"], self.issuer)
        require(answer[CORE + "message_type"] == "LtiDeepLinkingResponse" and answer["nonce"])
        require(answer[CORE + "deployment_id"] == self.deployment)
        require(answer[LINKING + "data"] == "opaque")
        return answer[LINKING + "content_items"]

    def post_return(self, call):
        for item in self.picked(call):
            require(item["type"] == "ltiResourceLink")
            self.activities.append(item | {"column": self.add_column(item["lineItem"])})
        return 200, "<p>The activity is added.</p>"

    # Services

    def post_token(self, call):
        form = call.form
        require(form["grant_type"] == "client_credentials")
        require(form["client_assertion_type"].endswith("client-assertion-type:jwt-bearer"))
        claims = self.verified(form["client_assertion"], self.url + "/token")
        require(claims["sub"] == self.client_id and claims["jti"] not in self.assertions)
        self.assertions.add(claims["jti"])
        token = "token-" + secrets.token_hex(8)
        scopes = set(form["scope"].split()) & set(self.tool["scope"].split())
        self.tokens[token] = scopes - self.forbidden_scopes, timezone.now().timestamp() + 3600
        return 200, {"access_token": token, "token_type": "Bearer", "expires_in": 3600}

    def authorise(self, call, scope):
        scopes, expiry = self.tokens.get(call.headers["Authorization"].split()[1], ((), 0))
        require(scope in scopes and timezone.now().timestamp() < expiry, 401, "Unauthorized")

    def members(self):
        return [
            {"user_id": sub, "status": "Active", "name": one["name"], **self.member(sub, one)}
            for sub, one in self.people.items()
        ]

    def get_members(self, call):
        self.authorise(call, ROSTER + "scope/contextmembership.readonly")
        require(
            "application/vnd.ims.lti-nrps.v2.membershipcontainer+json" in call.headers["Accept"]
        )
        start, everyone = int(call.query.get("From", 0)), self.members()
        end = start + self.page_size
        links = f'<{self.url}/members?From={start}>; rel="current"'
        if end < len(everyone):
            links += f',<{self.url}/members?From={end}>; rel="next"'
        return 200, {"members": everyone[start:end]}, ("Link", links)

    def column_url(self, number):
        return f"{self.url}/lineitems/{number}/lineitem{self.column_query}"

    def add_column(self, item):
        require(item["label"] and item["scoreMaximum"] > 0)
        number = max(self.columns, default=0) + 1
        self.columns[number] = item | {"id": self.column_url(number)}
        return number

    def get_lineitems(self, call):
        self.authorise(call, GRADES + "scope/lineitem")
        return 200, list(self.columns.values())

    def post_lineitems(self, call):
        self.authorise(call, GRADES + "scope/lineitem")
        require(call.headers["Content-Type"] == "application/vnd.ims.lis.v2.lineitem+json")
        return 201, self.columns[self.add_column(call.json)]

    def serve_score(self, call, number):
        self.authorise(call, GRADES + "scope/score")
        require(number in self.columns, 404, "Not found")
        score = call.json
        require(score.keys() >= {"userId", "timestamp", "gradingProgress", "activityProgress"})
        cell = dict(self.cells.get((number, score["userId"]), {}))
        is_student = self.people.get(score["userId"], {}).get("role") == "Learner"
        self.judge(call, cell, datetime.fromisoformat(score["timestamp"]).timestamp(), is_student)
        counts = "scoreGiven" in score and score["gradingProgress"] == "FullyGraded"
        scale = self.columns[number]["scoreMaximum"] / score.get("scoreMaximum", 1)
        cell["score"] = score["scoreGiven"] * scale if counts else None
        self.cells[number, score["userId"]] = cell
        return 200, []


class Moodle(Lms):
    column_query = "?type_id=7"

    def post_registration(self, call):
        status, tool = super().post_registration(call)
        return status, tool | {TOOL: tool[TOOL] | {"deployment_id": self.deployment}}

    def tell_number(self, claims, number):
        claims[CORE + "lis"] = {"person_sourcedid": number}

    def member(self, sub, person):
        number = person["number"] if self.shows_numbers else ""
        return {"roles": [person["role"]], "lis_person_sourcedid": number}

    def judge(self, call, cell, stamp, is_student):
        require(call.query.get("type_id") == "7", 403)
        require(call.headers["Content-Type"] == SCORE_TYPE)
        require(is_student, 400, "Incorrect score received")
        require(int(stamp) > cell.get("time", 0), 409, "Refusing score with an earlier timestamp")
        cell["time"] = int(max(stamp, timezone.now().timestamp()))


class Canvas(Lms):
    issuer = "https://canvas.instructure.com"
    deployment = "12:8865aa05b4b79b64a91a86042e43af5ea8ae79eb"
    is_published = True
    allowed_attempts = 1

    def get_configuration(self, call):
        require(call.headers["Authorization"] == "Bearer registration-secret", 401)
        return super().get_configuration(call)

    def tell_number(self, claims, number):
        custom = claims[CORE + "custom"]
        asked = [name for name, value in custom.items() if value == "$Canvas.user.sisSourceId"]
        custom.update(dict.fromkeys(asked if number else [], number))
        claims[CORE + "lis"] = {"person_sourcedid": None}
        claims["azp"] = self.client_id
        # Someone who teaches any course has this role in all of them.
        claims[CORE + "roles"].append(
            ROLE.replace("membership", "institution/person") + "Instructor"
        )

    def member(self, sub, person):
        shown = {"lis_person_sourcedid": person["number"]} if self.shows_numbers else {}
        return {"roles": [ROLE + person["role"]], **shown}

    def judge(self, call, cell, stamp, is_student):
        score = call.json
        require(is_student, 422, "User not found in course or is not a student")
        require(self.is_published, 422, "This assignment is still unpublished")
        require(
            stamp >= cell.get("time", 0), 400, "Provided timestamp before last updated timestamp"
        )
        if "scoreGiven" in score:
            require(score.get("scoreMaximum", 0) > 0 and score["scoreGiven"] >= 0, 422)
        extension = score.get("https://canvas.instructure.com/lti/submission", {})
        cell["attempts"] = cell.get("attempts", 0) + extension.get("new_submission", True)
        require(cell["attempts"] <= self.allowed_attempts, 422, "No attempts are left")
        cell["time"] = stamp
