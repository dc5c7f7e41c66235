import { randomBytes, randomInt } from "node:crypto";

/** One kind of event of a made-up online shop. */
interface ShopEventType {
  name: string;
  group: string;
  description: string;
  /** How often it happens, relative to the others. */
  weight: number;
  data(): object;
}

const CUSTOMERS = ["Amara Okafor", "Jonas Lindqvist", "Mei Tanaka", "Zoë Martín", "Priya Raman", "Tomás Silva"];
const PRODUCTS = [
  { sku: "KETTLE-01", name: "Pour-over kettle", unit_amount: 5400 },
  { sku: "BEANS-ETH", name: "Ethiopian beans, 250 g", unit_amount: 1450 },
  { sku: "GRIND-02", name: "Hand grinder", unit_amount: 8900 },
  { sku: "FILTER-100", name: "Paper filters", unit_amount: 650 },
];

function pick<T>(choices: readonly T[]): T {
  return choices[randomInt(choices.length)] as T;
}

function id(prefix: string): string {
  return `${prefix}_${randomBytes(8).readBigUInt64BE().toString(36)}`;
}

function customer(): object {
  const name = pick(CUSTOMERS);
  const email = `${name
    .normalize("NFD")
    .toLowerCase()
    .replace(" ", ".")
    .replace(/[^a-z.]/g, "")}@example.com`;
  return { id: id("cus"), name, email };
}

/** The one that the demo suggests searching for. No other order has its number. */
export const LOST_ORDER = 1042;

function order(status: string, number: number = randomInt(2_000, 10_000)): object {
  const items = PRODUCTS.slice(randomInt(PRODUCTS.length)).map((item) => ({ ...item, quantity: randomInt(1, 4) }));
  const total = items.reduce((sum, item) => sum + item.unit_amount * item.quantity, 0);
  return { number, id: id("ord"), status, currency: "EUR", total, customer: customer(), items };
}

function invoice(status: string): object {
  const number = `INV-${randomInt(10_000, 100_000)}`;
  return { id: id("inv"), number, status, currency: "EUR", amount: randomInt(10, 400) * 50, customer: customer() };
}

export const shopEventTypes: ShopEventType[] = [
  {
    name: "order.created",
    group: "Orders",
    description: "A customer placed an order.",
    weight: 8,
    data: () => order("open"),
  },
  { name: "order.paid", group: "Orders", description: "An order was paid for.", weight: 7, data: () => order("paid") },
  {
    name: "order.shipped",
    group: "Orders",
    description: "An order left the warehouse.",
    weight: 5,
    data: () => ({ ...order("shipped"), shipment: { id: id("shp"), service: pick(["standard", "express"]) } }),
  },
  {
    name: "order.refunded",
    group: "Orders",
    description: "An order's payment was returned.",
    weight: 1,
    data: () => ({ ...order("refunded"), reason: pick(["damaged", "changed_mind"]) }),
  },
  {
    name: "invoice.paid",
    group: "Billing",
    description: "An invoice was settled.",
    weight: 4,
    data: () => invoice("paid"),
  },
  {
    name: "invoice.payment_failed",
    group: "Billing",
    description: "Collecting an invoice failed.",
    weight: 1,
    data: () => ({ ...invoice("open"), failure: pick(["card_expired", "insufficient_funds"]) }),
  },
  { name: "customer.created", group: "Customers", description: "A customer signed up.", weight: 3, data: customer },
  {
    name: "customer.updated",
    group: "Customers",
    description: "A customer changed their details.",
    weight: 3,
    data: () => ({ ...customer(), changed: [pick(["name", "email"])] }),
  },
];

const byWeight = shopEventTypes.flatMap((type) => Array<ShopEventType>(type.weight).fill(type));

export function nextShopEvent(): { type: string; data: object; metadata: Record<string, string> } {
  const { name, data } = pick(byWeight);
  return { type: name, data: data(), metadata: { region: pick(["eu", "us"]) } };
}

export function lostOrderEvent(): { type: string; data: object } {
  return { type: "order.paid", data: order("paid", LOST_ORDER) };
}
