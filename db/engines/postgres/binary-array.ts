interface ElementType {
  oid: number;
  bytesOf(value: never): number;
  write(buffer: Buffer, value: never, offset: number): unknown;
}

const TYPES: Readonly<Record<string, ElementType>> = {
  text: { oid: 25, bytesOf: Buffer.byteLength, write: (buffer, text: string, offset) => buffer.write(text, offset) },
  boolean: { oid: 16, bytesOf: () => 1, write: (buffer, yes: boolean, offset) => buffer.writeUInt8(+yes, offset) },
  integer: { oid: 23, bytesOf: () => 4, write: (buffer, whole: number, offset) => buffer.writeInt32BE(whole, offset) },
  bigint: {
    oid: 20,
    bytesOf: () => 8,
    write: (buffer, whole: number, offset) => buffer.writeBigInt64BE(BigInt(whole), offset),
  },
};

/**
 * An array parameter in PostgreSQL's binary format, where the type has one here. The text format quotes and escapes each
 * element, and JSON is full of quotes.
 */
export function binaryArray(typeName: string, values: readonly unknown[]): unknown {
  const type = TYPES[typeName];
  if (!type) return values;
  const sizes = values.map((value) => (value === null ? -1 : type.bytesOf(value as never)));
  // One dimension, whether it has nulls, the elements' type, its length, and the index that it starts at.
  const header = [1, Number(sizes.includes(-1)), type.oid, values.length, 1];
  const buffer = Buffer.allocUnsafe(sizes.reduce((sum, size) => sum + 4 + Math.max(size, 0), 4 * header.length));
  let offset = 0;
  for (const number of header) offset = buffer.writeInt32BE(number, offset);
  sizes.forEach((size, index) => {
    offset = buffer.writeInt32BE(size, offset);
    if (size <= 0) return;
    type.write(buffer, values[index] as never, offset);
    offset += size;
  });
  return buffer;
}
