"use client";

import { Trash2 } from "lucide-react";
import { type ReactNode, useId, useState } from "react";
import { Controller, useForm } from "react-hook-form";
import { showFormErrors } from "@/components/api/form-errors";
import { useApiMutation } from "@/components/api/hooks";
import { Button } from "@/components/ui/button";
import { Callout } from "@/components/ui/callout";
import { Checkbox } from "@/components/ui/checkbox";
import { ConfirmDialog } from "@/components/ui/confirm-dialog";
import { Sheet } from "@/components/ui/dialog";
import { Field } from "@/components/ui/field";
import { Input, Textarea } from "@/components/ui/input";
import { JsonEditor } from "@/components/ui/json-editor";
import { jsonProblem } from "@/components/ui/json-problem";
import { toast } from "@/components/ui/toast";
import { eventTypeField, typeKeyOf } from "@/lib/contracts/event-patterns";
import type { EventType } from "@/lib/contracts/event-type";
import { prettyJson, type RawJson, rawJson } from "@/lib/json";

type Values = Record<"name" | "group" | "description" | "sample" | "schema", string> &
  Pick<EventType, "archived" | "deprecated">;

const MARKS = [
  { name: "deprecated", label: "Deprecated", hint: "The type is marked as such wherever it is listed." },
  { name: "archived", label: "Archived", hint: "Portals do not list the type. Its events are still delivered." },
] as const;

const JSON_FIELDS = [
  { name: "sample", label: "Sample data", hint: "It is sent in test events and shown in the portal." },
  { name: "schema", label: "JSON Schema", hint: "Publishing fails if an event's data does not match this schema." },
] as const;

function editable(json: RawJson | undefined): string {
  return !json || json.text === "null" ? "" : prettyJson(json.text);
}

function DeleteButton({ name, onDeleted }: { name: string; onDeleted: () => void }): ReactNode {
  const [asking, setAsking] = useState(false);
  const remove = useApiMutation("event_types_delete", { onSuccess: onDeleted });
  return (
    <>
      <Button variant="ghost" icon={<Trash2 />} className="mr-auto" onClick={() => setAsking(true)}>
        Delete
      </Button>
      <ConfirmDialog
        open={asking}
        onOpenChange={setAsking}
        title={`Delete ${name}?`}
        description="Its description, sample and schema are lost. Events and webhooks are kept. The type is added again the next time it is published."
        confirmLabel="Delete event type"
        onConfirm={() => remove.mutateAsync({ name })}
      />
    </>
  );
}

interface EventTypeFormProps {
  /** Absent for a new one. */
  type?: EventType;
  catalogue: EventType[];
  onClose: () => void;
}

export function EventTypeForm({ type, catalogue, onClose }: EventTypeFormProps): ReactNode {
  const id = useId();
  const { name = "", group = "", description = "", sample, schema, archived = false, deprecated = false } = type ?? {};
  const form = useForm<Values>({
    defaultValues: {
      name,
      group,
      description,
      sample: editable(sample),
      schema: editable(schema),
      archived,
      deprecated,
    },
  });
  const { errors } = form.formState;
  const save = useApiMutation("event_types_put", {
    onSuccess: (saved) => {
      toast.success(`Saved ${saved.name}.`);
      onClose();
    },
    onError: (error) => showFormErrors(form, error),
  });

  function checkName(typed: string): string | undefined {
    const { data, error } = eventTypeField.safeParse(typed);
    if (error) return error.issues[0]?.message;
    return catalogue.some((each) => typeKeyOf(each.name) === typeKeyOf(data))
      ? "This event type exists already."
      : undefined;
  }

  const submit = form.handleSubmit((values) => {
    const [sample, schema] = [values.sample, values.schema].map((text) => rawJson(text.trim() || "null"));
    save.mutate({ ...values, name: values.name.trim(), sample, schema });
  });
  const footer = (
    <>
      {type && <DeleteButton name={name} onDeleted={onClose} />}
      <Button onClick={onClose}>Cancel</Button>
      <Button type="submit" form={id} variant="primary" loading={save.isPending}>
        Save
      </Button>
    </>
  );
  return (
    <Sheet open persistent onOpenChange={onClose} title={type ? name : "Add event type"} footer={footer}>
      <form id={id} noValidate onSubmit={(event) => void submit(event)} className="flex flex-col gap-4">
        {errors.root && <Callout tone="danger">{errors.root.message}</Callout>}
        {!type && (
          <Field label="Name" error={errors.name?.message}>
            <Input mono placeholder="order.paid" {...form.register("name", { validate: checkName })} />
          </Field>
        )}
        <Field
          label="Group"
          optional
          hint="If this is empty, the type is listed under the first part of its name."
          error={errors.group?.message}
        >
          <Input list={`${id}-groups`} {...form.register("group")} />
        </Field>
        <datalist id={`${id}-groups`}>
          {[...new Set(catalogue.filter((each) => each.group && !each.built_in).map((each) => each.group))].map(
            (known) => (
              <option key={known} value={known} />
            ),
          )}
        </datalist>
        <Field label="Description" optional error={errors.description?.message}>
          <Textarea rows={2} {...form.register("description")} />
        </Field>
        {JSON_FIELDS.map(({ name: field, label, hint }) => (
          <Controller
            key={field}
            control={form.control}
            name={field}
            rules={{ validate: (text) => (text.trim() === "" ? undefined : jsonProblem(text)) }}
            render={(control) => (
              <JsonEditor {...control.field} label={label} hint={hint} optional error={errors[field]?.message} />
            )}
          />
        ))}
        {MARKS.map(({ name: mark, label, hint }) => (
          <Controller
            key={mark}
            control={form.control}
            name={mark}
            render={({ field }) => (
              <Checkbox label={label} hint={hint} checked={field.value} onCheckedChange={field.onChange} />
            )}
          />
        ))}
      </form>
    </Sheet>
  );
}
