"""Uses the server at SVIX_SERVER_URL through Svix's Python SDK, and prints what it saw as JSON. main.go does the same."""

import json
import os
import queue
import threading
import time
from datetime import datetime, timedelta, timezone
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from svix import api, models
from svix.exceptions import HttpError, HTTPValidationError
from svix.webhooks import Webhook, WebhookVerificationError

WAIT_SECONDS = 30
received = queue.Queue()


class Receiver(BaseHTTPRequestHandler):
    def do_POST(self):
        received.put((self.rfile.read(int(self.headers["content-length"])), dict(self.headers)))
        self.send_response(200)
        self.send_header("content-length", "6")
        self.end_headers()
        self.wfile.write(b"thanks")

    def log_message(self, *_):
        pass


def verifies(secret, body, headers):
    try:
        Webhook(secret).verify(body, headers)
        return True
    except WebhookVerificationError:
        return False


def refusal(call):
    try:
        call()
    except HTTPValidationError as error:
        return f"{error.status_code} {error.detail[0].loc[1]}"
    except HttpError as error:
        return f"{error.status_code} {error.code}"


def attempts_of(message, count):
    deadline = time.monotonic() + WAIT_SECONDS
    while time.monotonic() < deadline:
        options = api.MessageAttemptListByMsgOptions(with_content=True)
        attempts = svix.message_attempt.list_by_msg("acme", message.id, options).data
        if len(attempts) >= count:
            return attempts
        time.sleep(0.02)
    raise TimeoutError(f"{count} attempts")


def publish(number, channel="eu"):
    payload = {"order": number, "note": "é😀"}
    message = models.MessageIn(event_type="order.paid", event_id=f"e{number}", channels=[channel], payload=payload)
    return svix.message.create("acme", message)


def event_ids(page):
    return [message.event_id for message in page.data]


receiver = ThreadingHTTPServer(("127.0.0.1", 0), Receiver)
threading.Thread(target=receiver.serve_forever, daemon=True).start()
options = api.SvixOptions(server_url=os.environ["SVIX_SERVER_URL"])
svix = api.Svix(os.environ["SVIX_TOKEN"], options)
seen = {}

schemas = {"1": {"type": "object"}}
svix.event_type.create(models.EventTypeIn(name="order.paid", description="Paid", schemas=schemas))
event_type = svix.event_type.get("order.paid")
seen["eventType"] = [event_type.description, event_type.schemas]

acme = models.ApplicationIn(name="Acme", uid="acme", metadata={"plan": "pro"})
created = svix.application.create(acme)
found = svix.application.get_or_create(acme)
seen["application"] = [found.id == created.id, found.name, found.uid, found.metadata]

url = f"http://127.0.0.1:{receiver.server_port}/hook"
svix.endpoint.create("acme", models.EndpointIn(url=url, uid="main", event_types=["order.paid"], channels=["eu"]))
endpoint = svix.endpoint.patch("acme", "main", models.EndpointPatch(description="Orders"))
seen["endpoint"] = [endpoint.uid, endpoint.description, endpoint.event_types, endpoint.channels]
svix.endpoint.set_headers("acme", "main", models.EndpointHeadersIn(headers={"x-team": "blue", "authorization": "Basic eA=="}))
headers = svix.endpoint.get_headers("acme", "main")
seen["headers"] = [headers.headers, headers.sensitive]
secret = svix.endpoint.get_secret("acme", "main").key

message = publish(1)
body, headers = received.get(timeout=WAIT_SECONDS)
lower = {name.lower(): value for name, value in headers.items()}
seen["received"] = [json.loads(body), lower["svix-id"] == message.id, lower["x-team"]]
seen["verifies"] = [verifies(secret, body, headers), verifies(secret, body + b" ", headers)]
attempt = svix.message_attempt.get("acme", message.id, attempts_of(message, 1)[0].id)
seen["attempt"] = [attempt.status, attempt.response_status_code, attempt.response, attempt.endpoint_id == endpoint.id]
seen["destinations"] = [each.uid for each in svix.message_attempt.list_attempted_destinations("acme", "e1").data]
seen["successes"] = svix.endpoint.get_stats("acme", "main").success

svix.endpoint.rotate_secret("acme", "main", models.EndpointSecretRotateIn())
rotated = svix.endpoint.get_secret("acme", "main").key
svix.message_attempt.resend("acme", message.id, "main")
body, headers = received.get(timeout=WAIT_SECONDS)
seen["rotation"] = [rotated != secret, verifies(secret, body, headers), verifies(rotated, body, headers)]
seen["triggers"] = [each.trigger_type for each in attempts_of(message, 2)]

for number in range(2, 6):
    publish(number, "us")
first = svix.message.list("acme", api.MessageListOptions(limit=3))
second = svix.message.list("acme", api.MessageListOptions(limit=3, iterator=first.iterator))
back = svix.message.list("acme", api.MessageListOptions(limit=3, iterator=second.prev_iterator))
seen["pages"] = [event_ids(first), first.done, event_ids(second), second.done, event_ids(back)]
seen["attempted"] = event_ids(svix.message_attempt.list_attempted_messages("acme", "main"))

since = datetime.now(timezone.utc) - timedelta(hours=1)
seen["recovery"] = svix.endpoint.recover("acme", "main", models.RecoverIn(since=since)).task
seen["hasPortal"] = bool(svix.authentication.app_portal_access("acme", models.AppPortalAccessIn()).url)
seen["refusals"] = [
    refusal(lambda: api.Svix("wrong", options).application.list()),
    refusal(lambda: publish(1)),
    refusal(lambda: svix.endpoint.create("acme", models.EndpointIn(url="nowhere"))),
]
svix.application.delete("acme")
seen["deleted"] = refusal(lambda: svix.application.get("acme"))
print(json.dumps(seen))
