"use client";

import { type ReactNode, useState } from "react";
import { type DefaultValues, useForm, type UseFormReturn } from "react-hook-form";
import { showFormErrors } from "@/components/api/form-errors";
import { useApiMutation } from "@/components/api/hooks";
import { useScope } from "@/components/api/scope";
import { Button } from "@/components/ui/button";
import { ConfirmDialog } from "@/components/ui/confirm-dialog";
import { FieldError } from "@/components/ui/field";
import { toast } from "@/components/ui/toast";
import type { OperationInput } from "@/lib/client";
import type { SettingsAnswer } from "@/lib/contracts/operations/settings";

type Changes = OperationInput<"settings_update">;
/** A form holds text, under the API's names. */
type Texts = Partial<Record<keyof Changes, string>>;

export function SettingsGroup({
  title,
  about,
  children,
}: {
  title: string;
  about: string;
  children: ReactNode;
}): ReactNode {
  return (
    <section aria-label={title} className="grid gap-x-10 gap-y-3 border-t py-6 md:grid-cols-[14rem_minmax(0,36rem)]">
      <div>
        <h2 className="text-base font-semibold">{title}</h2>
        <p className="text-muted">{about}</p>
      </div>
      <div className="min-w-0">{children}</div>
    </section>
  );
}

interface SettingsFormProps<Values extends Texts> {
  settings: SettingsAnswer;
  toValues: (settings: SettingsAnswer) => Values;
  toChanges: (values: Values) => Changes;
  /** What saving would destroy, if anything. It is then asked first. */
  warningFor?: (changes: Changes) => string | undefined;
  children: (form: UseFormReturn<Values>, editable: boolean) => ReactNode;
}

/** Some of the settings, saved on their own. It is read-only for anyone but an owner. */
export function SettingsForm<Values extends Texts>({
  settings,
  toValues,
  toChanges,
  warningFor,
  children,
}: SettingsFormProps<Values>): ReactNode {
  const editable = useScope().can("settings_update");
  const form = useForm<Values>({
    defaultValues: toValues(settings) as DefaultValues<Values>,
    values: toValues(settings),
    resetOptions: { keepDirtyValues: true },
  });
  const { isDirty, errors } = form.formState;
  const [asking, setAsking] = useState<{ changes: Changes; warning: string }>();
  const update = useApiMutation("settings_update", {
    onSuccess: (saved) => {
      form.reset(toValues(saved), { keepDirtyValues: false });
      toast.success("Settings saved.");
    },
    onError: (error) => showFormErrors(form, error),
  });
  const submit = form.handleSubmit((values) => {
    const changes = toChanges(values);
    const warning = warningFor?.(changes);
    if (warning) setAsking({ changes, warning });
    else update.mutate(changes);
  });

  return (
    <form noValidate onSubmit={(event) => void submit(event)}>
      <fieldset disabled={!editable} className="flex min-w-0 flex-col gap-4">
        {children(form, editable)}
        <FieldError>{errors.root?.message}</FieldError>
        {editable && (
          <Button
            type="submit"
            variant={isDirty ? "primary" : "secondary"}
            className="self-start"
            loading={update.isPending}
          >
            Save
          </Button>
        )}
      </fieldset>
      {asking && (
        <ConfirmDialog
          open
          onOpenChange={() => setAsking(undefined)}
          title="Save and delete history?"
          description={asking.warning}
          confirmLabel="Save and delete"
          onConfirm={() => update.mutate(asking.changes)}
        />
      )}
    </form>
  );
}

/** The entries of a list that is typed one a line, or with commas or spaces between. */
export function entriesOf(text: string): string[] {
  return [...new Set(text.split(/[\s,]+/).filter(Boolean))];
}
