/** The exact body that a publisher asked for. Formats that send the data alone send this in its place. */
export interface RawBody {
  text: string;
  contentType?: string;
}

/** What a format may put into a request: one event, as owed to one webhook. */
export interface Message {
  eventId: string;
  deliveryId: string;
  webhookId: string;
  type: string;
  /** Unix milliseconds. */
  createdAt: number;
  workspace: string;
  metadata: Readonly<Record<string, string>>;
  /** Compact JSON text. */
  data: string;
  rawBody?: RawBody;
}

export type Render<Input> = (input: Input) => string;

/** Joins fixed text and renderers into one renderer. Neighbouring fixed text is joined here, once. */
export function concatenate<Input>(pieces: (string | Render<Input>)[]): Render<Input> {
  let head = "";
  const steps: { render: Render<Input>; tail: string }[] = [];
  for (const piece of pieces) {
    const last = steps.at(-1);
    if (typeof piece !== "string") steps.push({ render: piece, tail: "" });
    else if (last) last.tail += piece;
    else head += piece;
  }
  return (input) => {
    let text = head;
    for (const step of steps) text += step.render(input) + step.tail;
    return text;
  };
}
