import {
  decimalOf,
  mayHoldInexactNumber,
  STRING_OR_NUMBER,
  survivesJavaScript,
  type Decimal,
} from "@/lib/formats/exact-numbers";

// Stand-ins lie beyond 10^±300. Real numbers out there get stand-ins too, so the two never meet.
const RESERVED_POWER = 300;
const WHOLE_STEP = 2 ** 1000;

interface ExactNumber extends Decimal {
  text: string;
}

/**
 * Ajv works on doubles. Each number that a double cannot hold is given one that stands in for it: the same for equal
 * numbers, with the same sign, and whole if the number is. Keywords that need more look the real value up.
 */
export class NumberTable {
  private readonly standIns = new Map<string, number>();
  private readonly numbers = new Map<number, ExactNumber>();

  /** An event's table continues its schema's, so that the two agree on stand-ins. */
  constructor(private readonly base?: NumberTable) {}

  parse(json: string): unknown {
    if (!mayHoldInexactNumber(json)) return JSON.parse(json);
    return JSON.parse(json.replace(STRING_OR_NUMBER, (token) => (token.startsWith('"') ? token : this.replace(token))));
  }

  standsIn(value: number): boolean {
    return this.numbers.has(value) || this.base?.numbers.has(value) === true;
  }

  exact(value: number): ExactNumber {
    const text = String(value);
    return this.numbers.get(value) ?? this.base?.numbers.get(value) ?? { ...decimalOf(text), text };
  }

  private replace(text: string): string {
    const decimal = decimalOf(text);
    const { sign, digits, power } = decimal;
    if (Math.abs(power) < RESERVED_POWER && survivesJavaScript(text)) return text;
    const key = `${sign} ${digits} ${power}`;
    let standIn = this.base?.standIns.get(key) ?? this.standIns.get(key);
    if (standIn === undefined) {
      const serial = (this.base?.standIns.size ?? 0) + this.standIns.size + 1;
      standIn = sign * serial * (power >= digits.length ? WHOLE_STEP : Number.MIN_VALUE);
      this.standIns.set(key, standIn);
      this.numbers.set(standIn, { ...decimal, text });
    }
    return String(standIn);
  }
}
