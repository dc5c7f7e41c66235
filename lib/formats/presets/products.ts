import type { FormatInput } from "@/lib/contracts/format-definition";
import { airmyCatalogue, delegatedCatalogue, docuriftCatalogue, pacspaceCatalogue } from "../catalogues/automation";
import {
  pioraCatalogue,
  qodryxCatalogue,
  whileCatalogue,
  whileTestSample,
  wpcomCatalogue,
  wpcomTestSample,
} from "../catalogues/hosting";
import { bodySignature, CREATED_AT_ENVELOPE, EVENT_ENVELOPE, HOUR, MINUTE, timedSignature } from "./common";

const docurift: FormatInput = {
  name: "docurift",
  description: "DocuRift's webhooks for document processing. A client error is not retried.",
  envelope: { id: "{{id}}", type: "{{type}}", apiVersion: "2024-01-26", createdAt: "{{time}}", data: "{{data}}" },
  headers: { "X-DocuRift-Timestamp": "{{timestamp}}", "X-DocuRift-Event-Id": "{{id}}" },
  signature: { header: "X-DocuRift-Signature", signed_text: "{{timestamp}}.{{body}}" },
  retry_schedule: [MINUTE, 10 * MINUTE, HOUR],
  success_statuses: [200, 201, 202, 204],
  retry_statuses: [429, "5xx"],
  event_types: docuriftCatalogue,
};

const products: FormatInput[] = [
  {
    name: "wpcom",
    description: "WordPress.com's deployment webhooks, with the data's members at the top of the body.",
    envelope: { delivery_id: "{{uuid}}", event: "{{type}}", "...": "{{data}}" },
    headers: {
      "X-WPCOM-Event": "{{type}}",
      "X-WPCOM-Delivery-Attempt": "{{attempt}}",
      "User-Agent": "WPCOM-Code-Deployments-Webhook/1.0",
    },
    signature: bodySignature("X-WPCOM-Signature"),
    retry_schedule: [1, 5, 15],
    timeout_seconds: 10,
    allow_http: true,
    max_webhooks: 5,
    test_sample: wpcomTestSample,
    event_types: wpcomCatalogue,
  },
  {
    name: "while",
    description: "While's webhooks. The project and the environment come from the event's metadata.",
    envelope: {
      type: "{{type}}",
      tenantId: "{{workspace}}",
      projectId: "{{metadata.projectId}}",
      environmentId: "{{metadata.environmentId}}",
      payload: "{{data}}",
      timestamp: "{{time}}",
    },
    serialization: "javascript",
    signature: bodySignature("X-While-Signature"),
    test_sample: whileTestSample,
    event_types: whileCatalogue,
  },
  {
    name: "piora",
    description: "Piora's webhooks for deployments, applications, servers and backups.",
    envelope: EVENT_ENVELOPE,
    signature: bodySignature("X-Piora-Signature"),
    retry_schedule: [MINUTE, 5 * MINUTE, 30 * MINUTE, 2 * HOUR, 12 * HOUR],
    event_types: pioraCatalogue,
  },
  {
    name: "airmy",
    description: "AIRMY's webhooks for agent runs, with a bare hex signature.",
    envelope: CREATED_AT_ENVELOPE,
    signature: { header: "X-AIRMY-Signature" },
    retry_schedule: [1, 5, 30],
    timeout_seconds: 10,
    test_event_type: "test",
    event_types: airmyCatalogue,
  },
  {
    name: "qodryx",
    description: "QODRYX's webhooks for workflows, security scans and reviews.",
    envelope: CREATED_AT_ENVELOPE,
    serialization: "javascript",
    signature: timedSignature("X-Qodryx-Signature"),
    retry_schedule: [5, 30, 5 * MINUTE, 30 * MINUTE, 2 * HOUR],
    event_types: qodryxCatalogue,
  },
  {
    name: "delegated",
    description: "Delegated's webhooks for tasks and agents.",
    envelope: EVENT_ENVELOPE,
    serialization: "javascript",
    headers: { "X-Delegated-Event": "{{type}}", "X-Delegated-Delivery": "{{id}}" },
    signature: bodySignature("X-Delegated-Signature"),
    retry_schedule: [MINUTE, 5 * MINUTE, 30 * MINUTE, 2 * HOUR, 12 * HOUR],
    event_types: delegatedCatalogue,
  },
  {
    name: "pacspace",
    description: "PacSpace's webhooks for verified deltas and checkpoints.",
    envelope: EVENT_ENVELOPE,
    headers: { "X-PacSpace-Timestamp": "{{timestamp}}", "X-Webhook-Event": "{{type}}", "X-Event-ID": "{{id}}" },
    signature: {
      header: "X-PacSpace-Signature",
      value: "v1={{signature}}",
      signed_text: "{{timestamp}}.{{body}}",
      separator: ",",
    },
    retry_schedule: [MINUTE, 5 * MINUTE, 30 * MINUTE, 2 * HOUR, 24 * HOUR],
    event_types: pacspaceCatalogue,
  },
  docurift,
  {
    ...docurift,
    name: "docurift-body",
    description: "As docurift, but the signature covers the body alone, as DocuRift's overview describes it.",
    signature: { header: "X-DocuRift-Signature" },
  },
];

/**
 * Formats that one product has published, each with its delivery rules and its event types. In their manuals a 410 is
 * a failure like any other, and retries keep to the schedule.
 */
export const productPresets: FormatInput[] = products.map((product) => ({
  ...product,
  disable_statuses: [],
  honour_retry_after: false,
}));
