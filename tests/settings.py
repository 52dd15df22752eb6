"""The real settings, on a throwaway data folder, whatever the developer's environment says.

Set TEST_DATABASE_URL to run the tests that use Django's test database on PostgreSQL.
"""

import atexit
import os
import shutil
import tempfile

for _name in list(os.environ):
    if _name.startswith("EPURA_") or _name == "REDIS_URL":
        del os.environ[_name]
_folder = tempfile.mkdtemp(prefix="epura-tests-")
atexit.register(shutil.rmtree, _folder, ignore_errors=True)
os.environ["EPURA_DATA"] = _folder
os.environ["EPURA_TIME_ZONE"] = "UTC"
os.environ["DATABASE_URL"] = os.environ.get("TEST_DATABASE_URL", "")

from grading.site.settings import *  # noqa: E402, F403
from grading.site.settings import DATA_DIR, DATABASES, MIDDLEWARE  # noqa: E402

if not os.environ.pop("DATABASE_URL"):
    # A file, because threads that share a database in memory do not wait for each other's locks.
    DATABASES["default"]["TEST"] = {"NAME": str(DATA_DIR / "test.sqlite3")}
    DATABASES["default"]["OPTIONS"]["init_command"] += "; PRAGMA synchronous=OFF"
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
# Its queries come at moments that depend on the machine's speed, and tests count queries.
MIDDLEWARE = [name for name in MIDDLEWARE if not name.endswith("RateLimit")]
