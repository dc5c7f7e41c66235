"use client";

import { Download, Plus, Tags, Upload } from "lucide-react";
import { type ReactNode, useDeferredValue, useState } from "react";
import { useApiAll, useApiMutation } from "@/components/api/hooks";
import { useScope } from "@/components/api/scope";
import { Button } from "@/components/ui/button";
import { Callout } from "@/components/ui/callout";
import { Sheet } from "@/components/ui/dialog";
import { errorMessage } from "@/components/ui/error-message";
import { SearchInput } from "@/components/ui/input";
import { JsonViewer } from "@/components/ui/json-viewer";
import { PageHeader } from "@/components/ui/page-header";
import { EmptyState, Loaded } from "@/components/ui/states";
import { toast } from "@/components/ui/toast";
import { type EventType, indentOfExport, textOrNull } from "@/lib/contracts/event-type";
import type { CatalogueDocument } from "@/lib/contracts/operations/event-types";
import { stringifyJson } from "@/lib/json";
import { EventTypeForm } from "./event-type-form";
import { EventTypeTable } from "./event-type-table";
import { groupEventTypes } from "./grouping";
import { ImportDialog } from "./import-dialog";
import { SourcesDialog } from "./sources-dialog";

function download(catalogue: CatalogueDocument): void {
  const text = `${stringifyJson(catalogue, indentOfExport(catalogue))}\n`;
  const href = URL.createObjectURL(new Blob([text], { type: "application/json" }));
  Object.assign(document.createElement("a"), { href, download: "event-types.openapi.json" }).click();
  URL.revokeObjectURL(href);
}

function ExportButton(): ReactNode {
  const run = useApiMutation("event_types_export", {
    refreshes: [],
    onSuccess: download,
    onError: (error) => toast.error(errorMessage(error)),
  });
  return (
    <Button icon={<Download />} loading={run.isPending} onClick={() => run.mutate({})}>
      Export OpenAPI
    </Button>
  );
}

function EventTypeView({ type, onClose }: { type: EventType; onClose: () => void }): ReactNode {
  const sample = textOrNull(type.sample);
  const schema = textOrNull(type.schema);
  return (
    <Sheet open onOpenChange={onClose} title={type.name} description={type.description}>
      <div className="flex flex-col gap-4">
        {type.built_in && (
          <Callout>
            This type is built in. A webhook receives it only if it subscribes to this name or to webhook.*.
          </Callout>
        )}
        {sample ? (
          <JsonViewer label="Sample data" text={sample} />
        ) : (
          <p className="text-muted">This type has no sample.</p>
        )}
        {schema && <JsonViewer label="JSON Schema" text={schema} />}
      </div>
    </Sheet>
  );
}

/** The whole page. For a viewer, and in the portal, it only reads. */
export function EventTypeCatalogue(): ReactNode {
  const canWrite = useScope().can("event_types_put");
  const query = useApiAll("event_types_list", {});
  const sources = useApiAll("event_types_list_sources", {}, { enabled: canWrite }).data ?? [];
  const [search, setSearch] = useState("");
  const [panel, setPanel] = useState<EventType | "add" | "import" | "sources" | null>(null);
  const types = query.data ?? [];
  const groups = groupEventTypes(types, useDeferredValue(search));
  const addedBy = new Map(sources.flatMap(({ workspace, types: names }) => names.map((name) => [name, workspace])));
  const hasOwn = types.some((type) => !type.built_in);
  const close = (): void => setPanel(null);

  const actions = canWrite && (
    <>
      {sources.length > 0 && <Button onClick={() => setPanel("sources")}>Added by workspaces</Button>}
      {hasOwn && <ExportButton />}
      <Button icon={<Upload />} onClick={() => setPanel("import")}>
        Import
      </Button>
      <Button variant="primary" icon={<Plus />} disabled={!query.data} onClick={() => setPanel("add")}>
        Add event type
      </Button>
    </>
  );
  return (
    <>
      <PageHeader
        title="Event types"
        description="These are the events that a webhook can subscribe to."
        actions={actions}
      />
      <Loaded query={query}>
        {() => (
          <div className="flex flex-col gap-3">
            {canWrite && !hasOwn ? (
              <EmptyState
                icon={<Tags />}
                title="No event types of your own yet"
                description="A type is added to this list when it is first published. Add or import types to give them descriptions, samples and schemas."
              />
            ) : (
              <SearchInput
                label="Search event types"
                className="sm:w-72"
                value={search}
                onChange={(event) => setSearch(event.target.value)}
              />
            )}
            {groups.length > 0 ? (
              <EventTypeTable groups={groups} addedBy={addedBy} onOpen={setPanel} />
            ) : (
              <EmptyState
                title="No event type matches"
                actions={<Button onClick={() => setSearch("")}>Clear the search</Button>}
              />
            )}
          </div>
        )}
      </Loaded>
      {panel === "import" && <ImportDialog onClose={close} />}
      {panel === "sources" && <SourcesDialog sources={sources} onClose={close} />}
      {panel === "add" && <EventTypeForm catalogue={types} onClose={close} />}
      {panel !== null &&
        typeof panel === "object" &&
        (canWrite && !panel.built_in ? (
          <EventTypeForm type={panel} catalogue={types} onClose={close} />
        ) : (
          <EventTypeView type={panel} onClose={close} />
        ))}
    </>
  );
}
