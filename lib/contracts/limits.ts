const KIB = 1024;
const MIB = 1024 * KIB;

export const LIMITS = {
  eventBytes: MIB,
  eventDepth: 100,
  batchEvents: 1_000,
  batchBytes: 16 * MIB,
  /** Any request that carries no event. */
  requestBytes: MIB,
  /** In one process. A workspace that is alone may use four fifths of each. */
  waitingPublishBytes: 80 * MIB,
  requestsInFlight: 4_096,
  bytesInFlight: 80 * MIB,
  testBytesInFlight: 24 * MIB,
  recoveries: 20,
  runningRequests: 16,
  runningPublishes: 400,
  /** For each workspace, past its share. */
  waitingRequests: 2_000,
  requestWaitSeconds: 30,
  /** Request bodies from their first byte until their request ends, and responses until they have been read. */
  uploadBytes: 40 * MIB,
  unreadResponseBytes: 40 * MIB,
  unreadResponseSeconds: 15,
  /** On one connection, sent without waiting for their responses. */
  pipelinedRequests: 100,
  /** Fields and list items in one event of a batch, or in a bound caller's request. An event's data counts as one. */
  inputValues: 4_000,
  /** The filters, event patterns, URLs, secrets and headers of all of a workspace's webhooks, as stored. */
  webhookBytesPerWorkspace: 16 * MIB,
  /** Beyond these, a key that is bound to the workspace can create no more. */
  keysPerWorkspace: 1_000,
  portalLinksPerWorkspace: 10_000,
  eventTypeLength: 255,
  idempotencyKeyLength: 255,
  metadataEntries: 50,
  /** The metadata of one workspace or webhook, as JSON. */
  ownMetadataBytes: 8 * KIB,
  uidLength: 256,
  /** Of one event or webhook. */
  channels: 10,
  channelLength: 128,
  urlLength: 4_096,
  customHeaders: 20,
  tokenParams: 20,
  /** Each of a webhook's certificate chain, key and authorities. */
  pemLength: 32 * KIB,
  certificatesInPem: 10,
  certificateWarningDays: 14,
  /** Deliveries in one pull, and those of one webhook that may be pulled and not yet acknowledged. */
  pullSize: 250,
  leasesPerWebhook: 2_000,
  leaseSeconds: 3_600,
  failureReasonLength: 500,
  eventPatterns: 500,
  filterPaths: 20,
  retries: 30,
  retryWaitSeconds: 7 * 24 * 3600,
  webhooksPerWorkspace: 1_000,
  pageSize: 250,
  searchLength: 255,
  previewLength: 200,
  /** A workspace's reads that may scan and are waiting for their turn, and how long each may wait. */
  waitingScans: 100,
  scanWaitSeconds: 15,
  /** How long a workspace's schema checks may wait for a thread, and how much schema text a thread keeps compiled. */
  schemaWaitSeconds: 30,
  compiledSchemaBytes: 4 * MIB,
  /** Look-ups of webhooks' host names: in one process, and past a workspace's share of those. */
  runningLookups: 40,
  waitingLookups: 2_000,
  /** Long polls in one process. A response takes no further event once it holds `pollResponseBytes` of data. */
  pollsPerWorkspace: 100,
  openPolls: 2_000,
  pollResponseBytes: 4 * MIB,
  /** The event types that a workspace's own keys may add to the catalogue by publishing them. */
  addedTypesPerWorkspace: 100,
  /** The samples and schemas in one page of the catalogue. */
  cataloguePageBytes: 4 * MIB,
  /** An OpenAPI or AsyncAPI document: its entries, and the time to read it and to check its schemas. */
  documentEntries: 10_000,
  documentReadSeconds: 20,
  documentCheckSeconds: 120,
  /** The samples and schemas that one import makes of a document, or that one export holds. */
  catalogueFileBytes: 32 * MIB,
  testsPerMinute: 60,
  wrongPasswordsPerMinute: 10,
} as const;

export function describeBytes(bytes: number): string {
  return bytes >= MIB ? `${Math.floor(bytes / MIB)} MiB` : `${Math.floor(bytes / KIB)} KiB`;
}
