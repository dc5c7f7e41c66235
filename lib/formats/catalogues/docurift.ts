import { ENDED_AT, group, STARTED_AT, type Catalogue } from "./catalogue";

export const docuriftCatalogue: Catalogue = group(
  "Documents",
  { documentId: "doc_70hz", fileName: "invoice-1042.pdf", documentType: "invoice" },
  [
    ["document.processing.started", "A document is being read.", { status: "processing", startedAt: STARTED_AT }],
    [
      "document.processing.completed",
      "A document's data was extracted and can be fetched.",
      { status: "completed", pagesProcessed: 2, confidence: 0.97, completedAt: ENDED_AT },
    ],
    [
      "document.processing.failed",
      "A document could not be read.",
      { status: "failed", error: { code: "ENCRYPTED_FILE", message: "The file has a password" } },
    ],
  ],
);
