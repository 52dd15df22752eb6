"""An LMS whose launches, tokens and services are those of the independent `lti1p3platform`."""

from cryptography.hazmat.primitives import serialization as pem
from lti1p3platform.ltiplatform import LTI1P3PlatformConfAbstract
from lti1p3platform.membership import Context
from lti1p3platform.message_launch import LTIAdvantageMessageLaunchAbstract
from lti1p3platform.oidc_login import OIDCLoginAbstract
from lti1p3platform.registration import Registration
from lti1p3platform.request import Request
from lti1p3platform.response import generate_next_link
from lti1p3platform.score import UpdateScoreStatus
from lti1p3platform.service_connector import AssignmentsGradesService, NamesRoleProvisioningService

from tests.support.lms import ROLE, Moodle, posting_page, rsa_key


class _Request(Request):
    def build_metadata(self, call):
        is_json = "json" in call.headers.get("Content-Type", "")
        return {
            "method": call.method,
            "get_data": dict(call.query),
            "form_data": {},
            "headers": call.headers,
            "json": call.json if is_json else None,
        }


class _Platform(LTI1P3PlatformConfAbstract):
    def init_platform_config(self, lms):
        key, launch_url = rsa_key("first"), lms.tool["redirect_uris"][0]
        private = key.private_bytes(pem.Encoding.PEM, pem.PrivateFormat.PKCS8, pem.NoEncryption())
        public = key.public_key().public_bytes(
            pem.Encoding.PEM, pem.PublicFormat.SubjectPublicKeyInfo
        )
        self._registration = (
            Registration()
            .set_iss(lms.issuer)
            .set_client_id(lms.client_id)
            .set_deployment_id(lms.deployment)
            .set_launch_url(launch_url)
            .set_deeplink_launch_url(launch_url)
            .set_oidc_login_url(lms.tool["initiate_login_uri"])
            .set_platform_private_key(private.decode())
            .set_platform_public_key(public.decode())
            .set_tool_key_set(lms.tool_keys)
        )

    def get_registration_by_params(self):
        return self._registration


class _Login(OIDCLoginAbstract):
    def set_lti_message_hint(self, hint):
        self._lti_message_hint = hint

    def get_redirect(self, url):
        return 302, "", ("Location", url)


class _Launch(LTIAdvantageMessageLaunchAbstract):
    def render_launch_form(self, launch_data):
        return 200, posting_page(launch_data.pop("launch_url"), launch_data)


class _Roster(NamesRoleProvisioningService):
    def get_context_by_id(self):
        return Context("2", "M", "Mechanics in the LMS")

    def get_member_data_page(self, page=1):
        return {"content": [self.lms.members()[int(page) - 1]], "has_next": False}


class _Grades(AssignmentsGradesService):
    find_lineitem = create_lineitem = update_lineitem = delete_lineitem = get_results = None

    def find_lineitems(self, **_):
        return {"content": list(self.lms.columns.values()), "has_next": False}

    def update_score(self, line_item_id, score):
        share = score["scoreGiven"] / score["scoreMaximum"]
        self.lms.cells[line_item_id, score["userId"]] = {"score": 100 * share}
        return UpdateScoreStatus.SUCCESS


class Peer(Moodle):
    """The library has no dynamic registration, so that part is the stand-in's."""

    column_query = ""

    @property
    def platform(self):
        return _Platform(lms=self)

    def get_keys(self, call):
        return 200, self.platform.get_jwks()

    def get_begin(self, call):
        login = _Login(None, self.platform)
        login.set_lti_message_hint(call.query.get("activity", "course"))
        return login.initiate_login(call.query["sub"])

    def get_auth(self, call):
        launch = _Launch(_Request(call), self.platform)
        sub, place = call.query["login_hint"], call.query["lti_message_hint"]
        item, person = self.activity(int(place) if place.isdigit() else None), self.people[sub]
        launch.set_user_data(sub, [ROLE + person["role"]], person["name"])
        launch.set_launch_context_claim("2", context_title="Mechanics in the LMS")
        launch.set_resource_link_claim(place)
        launch.set_custom_parameters_claim(item.get("custom", {}))
        launch.set_nrps(self.url + "/members")
        launch.set_ags(self.url + "/lineitems", item and self.column_url(item["column"]))
        if place == "pick":
            launch.set_dl(self.url + "/return")
        return launch.lti_launch()

    def picked(self, call):
        return self.platform.validate_deeplinking_resp(call.form)

    def post_token(self, call):
        return 200, self.platform.get_access_token(call.form)

    def _answer(self, service, handler, **arguments):
        service.lms = self
        answer = service.handle_resp(getattr(service, handler), **arguments)
        return answer.code, answer.result

    def get_members(self, call):
        """One member a page."""
        roster = _Roster(_Request(call), self.platform, self.url + "/members")
        page = int(call.query.get("page", 1))
        link = ("Link", generate_next_link(f"{self.url}/members?page={page + 1}"))
        return *self._answer(roster, "handle_get_members"), *[link][: page < len(self.people)]

    def _grades(self, call):
        return _Grades(_Request(call), self.platform, self.url + "/lineitems")

    def get_lineitems(self, call):
        return self._answer(self._grades(call), "handle_get_lineitems")

    def serve_score(self, call, number):
        return self._answer(self._grades(call), "handle_update_score", line_item_id=number)
