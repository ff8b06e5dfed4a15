"""Runs scim2-tester against SCIM_URL, and prints each result."""

import json
import os

import loopback_only  # noqa: F401
from httpx2 import Client
from scim2_client.engines.httpx2 import SyncSCIMClient
from scim2_tester import check_server

http = Client(
    base_url=os.environ["SCIM_URL"],
    headers={"Authorization": f"Bearer {os.environ['SCIM_TOKEN']}"},
    timeout=60,
    trust_env=False,
)
results = check_server(SyncSCIMClient(http), seed=1)
fields = [{"status": each.status.name, "title": each.title, "reason": each.reason} for each in results]
print(json.dumps(fields))
